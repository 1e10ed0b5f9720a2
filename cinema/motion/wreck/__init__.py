"""A vehicle that has fallen, from where its rider leaves it until it lies still."""
