"""From placed drawings and a camera to pixels or vector strokes."""
