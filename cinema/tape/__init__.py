"""The tape: reading a time history, completing its channels, and sampling it."""
