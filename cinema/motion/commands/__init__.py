"""Riders and pedestrians who take commands."""
