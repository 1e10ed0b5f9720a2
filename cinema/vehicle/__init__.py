"""A vehicle's dimensions and masses, their files, and where its wheels touch the ground."""
