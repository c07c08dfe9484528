"""A valid problem as numbers. It is built once for a run, and all but the checker read the problem through it."""
