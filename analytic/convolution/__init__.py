"""Sums of random durations, with a small relative error however small the value."""
