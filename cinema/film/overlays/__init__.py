"""Text, dials, charts and arrows on top of the picture."""
