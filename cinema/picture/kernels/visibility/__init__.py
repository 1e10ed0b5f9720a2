"""From the lists of a picture to its colors and its visible strokes."""
