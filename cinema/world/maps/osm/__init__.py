"""OpenStreetMap: its files as elements, those as features in the world, and those as a plan."""
