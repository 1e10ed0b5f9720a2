"""A pedestrian."""
