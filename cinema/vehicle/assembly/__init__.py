"""A vehicle put together at its size: its frame, anchors, joints and drawings."""
