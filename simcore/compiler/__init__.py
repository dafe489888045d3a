"""How the kernels are compiled. Nothing here knows about plants."""
