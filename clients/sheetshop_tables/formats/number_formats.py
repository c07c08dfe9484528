"""The number formats of a workbook that change what a number means."""

import re

from sheetshop_tables.formats.grids import Styled

# The formats that a workbook refers to by number alone (ECMA-376, 18.8.30). From 27 to 58 they are East Asian.
BUILT_IN = {
    2: "0.00",
    9: "0%",
    10: "0%",
    22: "yyyy h",
    **dict.fromkeys([*range(14, 18), *range(27, 32), 36, *range(50, 59)], "yyyy"),
    **dict.fromkeys([*range(18, 22), *range(32, 36), *range(45, 48)], "h"),
}
DAYS_TO_1904 = 1462

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm')


def style_of(code: str) -> Styled | None:
    if re.fullmatch(r"0{2,20}|0{1,20}\.0{1,15}", code):
        return Styled(0, "digits", code)
    letters = set(_LITERALS.sub("", code[:255].lower().split(";")[0]))
    has_time = bool(letters & {"h", "s"})
    if letters & {"d", "y"}:
        return Styled(0, "datetime" if has_time else "date")
    if "%" in letters:
        return Styled(0, "digits", "%")
    return Styled(0, "clock") if has_time or "m" in letters else None


def styled(value: float, style: Styled, is_1904: bool) -> Styled:
    return Styled(value + DAYS_TO_1904 * (is_1904 and style.kind in ("date", "datetime")), *style[1:])
