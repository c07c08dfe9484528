"""Other solvers, given the same problems. Each minimises tardiness on no more sheets than the EDD schedule uses."""
