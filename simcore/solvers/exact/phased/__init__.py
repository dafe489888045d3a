"""Phased missions without repair."""
