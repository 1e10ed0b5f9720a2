"""What happens while it is watched: a ride that is steered, and input that is followed."""
