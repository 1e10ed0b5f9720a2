"""A drawing's strokes and solids, and the files that hold them."""
