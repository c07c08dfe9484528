"""A job's id as a code that a scanner reads: Code 128 where that can hold it, and otherwise QR."""

import re

from markupsafe import Markup

from sheetshop_papers.drawings.markup import render

BAR_MM, BAR_HEIGHT_MM, QUIET_BARS = 0.33, 16, 10  # the narrowest bar is four dots of a printer of 300 dpi
CELL_MM, QUIET_CELLS = 0.7, 4
_FOR_BARS = re.compile("[ -~]{1,30}")  # a longer one would not fit the page


def barcode_svg(text: str) -> Markup:
    import segno
    from barcode.codex import Code128

    # python-barcode 0.16 takes a leading 99 for a change of character set, and drops it.
    if _FOR_BARS.fullmatch(text) and not text.startswith("99"):
        return _drawn(Code128(text).build(), BAR_MM, BAR_HEIGHT_MM, QUIET_BARS, 0)
    cells = segno.make_qr(text, error="m", encoding="utf-8", eci=True).matrix
    return _drawn(["".join(map(str, row)) for row in cells], CELL_MM, CELL_MM, QUIET_CELLS, QUIET_CELLS)


def _drawn(rows: list[str], wide_mm: float, high_mm: float, beside: int, above: int) -> Markup:
    """Rows of 0 and 1, with the blank edge that a scanner needs."""
    runs = [
        (run.start() + beside, y, len(run[0])) for y, row in enumerate(rows, above) for run in re.finditer("1+", row)
    ]
    across, down = len(rows[0]) + 2 * beside, len(rows) + 2 * above
    path = "".join(f"M{x} {y}h{length}v1h-{length}z" for x, y, length in runs)
    return render("barcode.svg", path=path, across=across, down=down, wide=across * wide_mm, high=down * high_mm)
