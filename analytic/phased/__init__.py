"""Phased missions of independent units that are never repaired."""
