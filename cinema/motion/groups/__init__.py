"""Groups of riders: their course, their navigation, and captured motion."""
