"""Reading users' files: their text, the built-in ones, TOML forms, and what has been read."""
