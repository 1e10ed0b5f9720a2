"""Falls: a person who is thrown, as a jointed body with weight."""
