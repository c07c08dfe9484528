"""The unit of a drawing. Many files state none, and some state their program's default in place of their own."""

import math
from typing import NamedTuple

from sheetshop_tables.drawings.faults import DrawingError
from sheetshop_tables.outcome.wording import setting
from sheetshop_tables.vocabulary.units import SYMBOLS

SIZES = SYMBOLS["length"]
_BY_CODE = {1: "inch", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_SMALLEST_MM, _SMALLEST_UNSTATED_MM, LARGEST_MM = 5, 25, 13_000
_ALIKE = 0.05


class UnitClues(NamedTuple):
    chosen: str = ""  # the shop file's, for drawings that leave a doubt
    usual: str = ""  # of the shop's other lengths
    longest_side_mm: float = 0  # as the table gives it
    largest_mm: float = LARGEST_MM  # of a part that could be cut


def first_guess(code: int, clues: UnitClues) -> str:
    return _BY_CODE.get(code) or clues.chosen or "mm"


def settled(code: int, sides: tuple[float, float], clues: UnitClues) -> tuple[str, str]:
    """The unit, and a note if it is not simply the stated one. `sides` are in the file's own numbers."""
    stated, longest = _BY_CODE.get(code, ""), max(sides)
    says = f"says that it is in {stated}" if stated else "states no unit"
    fitting = [unit for unit, mm in SIZES.items() if math.isclose(longest * mm, clues.longest_side_mm, rel_tol=_ALIKE)]
    if fitting:
        return fitting[0], "" if fitting[0] == stated else f"{says}, and by the table's size it is in {fitting[0]}"
    # Only an inch or more can make a part too large by mistake, and only a millimetre too small.
    if stated and (longest >= _SMALLEST_MM if stated == "mm" else longest * SIZES[stated] <= clues.largest_mm):
        return stated, ""
    if clues.chosen:
        return clues.chosen, f"{says}, and is read in {clues.chosen}" * bool(stated and stated != clues.chosen)
    could_be_inches = clues.usual == "inch" and longest * SIZES["inch"] <= clues.largest_mm
    if not stated and longest >= _SMALLEST_UNSTATED_MM and not could_be_inches:
        return "mm", f"{says}, and is read in mm; to change that, set {setting('units: {drawing: inch}')}"
    unit, other = (stated, "mm") if stated not in ("", "mm") else ("mm", "inch")
    one, two = (f"{sides[0] * SIZES[name]:.6g} × {sides[1] * SIZES[name]:.6g} mm" for name in (unit, other))
    remedy = f"give the part's length and width in the table, or set {setting(f'units: {{drawing: {other}}}')}"
    raise DrawingError(f"{says}, which leaves a doubt: in {unit} it measures {one}, and in {other} {two}; {remedy}")
