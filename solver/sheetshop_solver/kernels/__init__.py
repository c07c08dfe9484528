"""The compiled part of the search: numba functions over flat arrays. docs/contributor/search.md explains the design."""
