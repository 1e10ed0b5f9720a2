"""From placed drawings to the lists of a picture: lines, pieces and stencils."""
