"""Simulation beside exact values, known answers and formulas, with one verdict."""
