"""Lay true shapes out on one sheet. It knows nothing of jobs or time. docs/contributor/nester.md explains it."""
