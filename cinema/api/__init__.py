"""The Python interface. `cinema` exports its public names."""
