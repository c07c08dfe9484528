"""One run, from a problem to a result."""
