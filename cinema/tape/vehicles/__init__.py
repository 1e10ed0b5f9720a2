"""Which vehicle a file is of: what its settings state, and what its content tells."""
