"""Which column is which channel: names, units, ids and kinds."""
