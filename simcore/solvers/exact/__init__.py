"""Exact answers: a method for each independent module of a model, and their combination."""
