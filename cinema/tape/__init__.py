"""The tape: a vehicle's time history, and the steps that read one from a file."""
