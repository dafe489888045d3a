"""From tallies to a Dataset: estimates, their errors, their units and their meanings."""
