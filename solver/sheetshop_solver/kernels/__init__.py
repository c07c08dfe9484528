"""The compiled part of the search: numba functions over flat arrays. docs/search.md explains the design."""
