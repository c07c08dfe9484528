"""Units, by the names that people write, in millimetres, square millimetres, seconds and parts."""

from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.vocabulary.language_files import spellings

SYMBOLS: dict[str, dict[str, float]] = {
    "length": {"mm": 1, "cm": 10, "m": 1000, "inch": 25.4, "ft": 304.8},
    "area": {"mm2": 1, "cm2": 100, "dm2": 10_000, "m2": 1_000_000, "in2": 25.4**2, "ft2": 304.8**2},
    "duration": {"s": 1, "min": 60, "h": 3600, "d": 86_400},
    "count": {"pcs": 1, "pair": 2, "dozen": 12, "hundred": 100},
    "number": {},
}
UNITS = {
    kind: {squashed(name): size for symbol, size in sizes.items() for name in (symbol, *spellings("units", symbol))}
    for kind, sizes in SYMBOLS.items()
}
LENGTH, AREA, DURATION, COUNT = (UNITS[kind] for kind in ("length", "area", "duration", "count"))


def symbol_of(kind: str, name: str) -> str:
    """`h` for Stunden."""
    return next((symbol for symbol, size in SYMBOLS.get(kind, {}).items() if size == UNITS[kind].get(name)), name)
