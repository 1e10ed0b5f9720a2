"""SUMO's networks, shapes and signals. All is worked out in the network's own x and y."""
