"""The compiled nester. It has a cache of its own, so that only a problem with true shapes waits for it."""
