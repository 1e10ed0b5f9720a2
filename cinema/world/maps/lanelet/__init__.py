"""Lanelet2: maps of single lanes, written in the XML of OpenStreetMap."""
