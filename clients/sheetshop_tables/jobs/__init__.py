"""From a table to the jobs of a problem."""
