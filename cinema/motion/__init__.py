"""Makers of tapes: the simulator of a bicycle and its rider."""
