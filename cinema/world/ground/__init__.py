"""The one ground of a scene, from the ways that are ridden to the horizon."""
