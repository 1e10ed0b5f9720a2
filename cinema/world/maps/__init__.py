"""Maps: reading them from files, into a plan in the world's axes."""
