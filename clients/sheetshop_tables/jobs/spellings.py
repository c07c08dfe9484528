"""S355 and s355 are one material. Left apart, they would not share a sheet, and nobody would see why."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

from sheetshop_tables.outcome.wording import quoted
from sheetshop_tables.structure.table import Table


def unified(table: Table, names: Iterable[str | None], shop_names: Iterable[str]) -> dict[str, str]:
    """For each name its one spelling: the shop file's, or else the commonest."""
    counts, official = Counter(filter(None, names)), dict.fromkeys(shop_names)
    spellings: dict[str, str] = {}
    for name in (*official, *(name for name, _ in counts.most_common())):
        spellings.setdefault(spelling_key(name), name)
    result = {name: name if name in official else spellings[spelling_key(name)] for name in counts}
    for name, spelling in result.items():
        if name != spelling:
            table.note(f"{quoted(name)} is read as {quoted(spelling)}")
    return result


def spelling_key(name: str) -> str:
    key = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".").replace(",", ".")
    # A spreadsheet takes the steel 1.4310 for a number, and drops its last zero.
    return key.ljust(6, "0") if key[1:2] == "." and len(key) > 3 and key.replace(".", "", 1).isdigit() else key
