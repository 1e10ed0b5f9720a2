"""Steering: commands that are obeyed at a time, and never change what came before it."""
