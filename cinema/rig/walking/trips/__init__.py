"""A pedestrian who falls, rolls over and gets up."""
