"""What ride computers and track loggers write."""
