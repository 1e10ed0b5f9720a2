"""Checking units, axes, signs and origin against how a bicycle moves."""
