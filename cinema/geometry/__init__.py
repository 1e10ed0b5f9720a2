"""Rotations and transforms, for many frames at once."""
