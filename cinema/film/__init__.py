"""Script, shots and timeline: what is in frame n."""
