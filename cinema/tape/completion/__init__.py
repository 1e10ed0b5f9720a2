"""Working out the channels that a tape does not have."""
