"""How kernels are compiled, cached and called. Nothing here knows of scheduling."""
