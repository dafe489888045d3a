"""The lumped Markov chain of a module with exponential times, crews and standby groups."""
