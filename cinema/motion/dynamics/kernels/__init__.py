"""The simulator's compiled equations. Vectors are in chassis axes, unless named otherwise."""
