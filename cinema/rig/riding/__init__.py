"""A vehicle and its riders."""
