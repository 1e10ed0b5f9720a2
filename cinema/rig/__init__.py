"""From a tape's channels to placed drawings: the OBJECT chain of the 1972 program."""
