"""From a model to tallies: flat arrays, compiled kernels, and the threads that run them."""
