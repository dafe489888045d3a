"""From the graph of a model to the records that the kernels read."""
