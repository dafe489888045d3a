"""From a log of failures to a law."""
