"""The camera: its gate, lens, mount and aim."""
