"""Videos in panes and insets: their frames' times, their decoding, and their place in a shot."""
