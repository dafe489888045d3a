"""Random streams, and the laws of a model as samplers that every kernel draws from."""
