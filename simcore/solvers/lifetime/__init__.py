"""The lifetime kernel: blocks of histories as vectors, for models with no repair."""
