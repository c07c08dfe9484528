"""Which parts of the search are on. Only the benchmark turns one off, to measure what it earns."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Parts:
    local_search: bool = True
    variation: bool = True


IN_USE = Parts()  # the benchmark replaces it, so read it as `parts.IN_USE`
