"""Exact answers: a method for each independent piece of a model, and their combination."""
