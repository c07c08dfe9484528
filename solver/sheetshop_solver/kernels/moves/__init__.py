"""The changes that the local search tries."""
