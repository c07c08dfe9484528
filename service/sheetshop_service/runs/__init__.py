"""The life of a run: `handlers` admit it, the `dispatcher` makes attempts at it, and `feeds` pass on its progress."""
