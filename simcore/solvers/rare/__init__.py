"""The kernel for rare failures: histories that aim at a cut, each with a weight."""
