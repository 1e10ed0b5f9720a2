"""Streets: their cross sections, their network, their markings and all that is paved."""
