"""Named arrays: NumPy, HDF5 and Parquet files, and those in memory."""
