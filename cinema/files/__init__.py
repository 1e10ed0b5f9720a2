"""Reading users' files: their text and names, built-in ones, TOML forms, and what has been read."""
