"""The Markov chain of a dynamic fault tree with exponential or Erlang times."""
