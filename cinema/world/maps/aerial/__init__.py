"""Aerial pictures: their files, and where they lie."""
