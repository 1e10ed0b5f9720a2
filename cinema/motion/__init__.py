"""From a maneuver to tapes."""
