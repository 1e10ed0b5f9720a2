"""A bicycle's dimensions, its parameter files, and where its wheels touch the ground."""
