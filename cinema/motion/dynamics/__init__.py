"""The simulator: its model, its tires, its rider, and the linear theory."""
