"""Who is in a film: their tapes, their drawings and their colors."""
