"""Mending a recording: its clock, its gaps and its satellite fixes."""
