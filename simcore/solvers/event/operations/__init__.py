"""How a plant is run (rules 20 to 25): a file for each feature, which ``kernel`` hooks in."""
