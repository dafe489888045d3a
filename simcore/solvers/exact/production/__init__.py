"""Exact production: the distribution of output, against a demand."""
