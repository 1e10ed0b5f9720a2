"""A bicycle and its rider."""
