"""What a header says: its field, its unit, and for a date its zone and order."""

import functools
import re
import unicodedata
from dataclasses import dataclass, replace
from datetime import tzinfo

from sheetshop.v1.problem_pb2 import WORK_CENTER_MODE_OUTSIDE, Problem
from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.outcome.reading import IGNORE, KEEP
from sheetshop_tables.outcome.wording import column_letter, shown
from sheetshop_tables.values.dates import zone_named
from sheetshop_tables.vocabulary.fields import CENTER_WORDS, FIELDS, NAMES, OPERATION_FIELDS, PLAIN_RANK
from sheetshop_tables.vocabulary.language_files import spellings
from sheetshop_tables.vocabulary.units import AREA, DURATION, LENGTH, UNITS
from sheetshop_tables.vocabulary.words import any_of

# How Odoo and ERPNext mark the columns of an order's operations. Both count those in minutes.
_OF_OPERATIONS = re.compile(
    rf"^(?:{any_of('operations')}) ?[/.]|[(\[] ?(?:{any_of('operations')}|work ?order ?operation) ?[)\]]"
)
_NAME_OF = re.compile(r"/ ?(?:display ?)?name$")
_REMARK = re.compile(r"[(\[] ?(?:optional|required|local(?: time)?|y(?:es)? ?/ ?no?) ?[)\]]")
_PIECE = "|".join(
    re.escape(name.lower()) for name in ("pcs", "part", "item", *spellings("units", "pcs")) if name != "x"
)
_PER_PIECE = re.compile(rf"(?:/|(?<![a-z])(?:{any_of('per')}))[ _]?(?:{_PIECE}|pièce)\b|\beach\b")
_WITH_SETUP = re.compile(r",? ?\b(?:in[ck]l\.?|including|with) (?:set.?up|rüst\w*)")
_DATE_PATTERN = re.compile(r"\b(dd|mm|yy)[dmy]*[-/.]?(?:dd|mm)[-/.]?(?:yy|dd)y*(?: hh:mm(?::ss)?)?")
_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?[-+] ?[0-9:]+)?|(?<=[(\[])(?:[a-z]+/[-a-z_/]+|[cew]et|[-+][0-9:]+)")
_ORDERS = {"dd": "dmy", "mm": "mdy", "yy": "ymd"}
_UNIT_NAMES = sorted({name for units in UNITS.values() for name in units}, key=len, reverse=True)
# What a job's header means where it is marked as an operation's. Odoo calls the parts produced there Quantity.
_OF_AN_OPERATION = {"status": "operationStatus", "producedQuantity": "doneQuantity", "quantity": "doneQuantity"}
_BESIDE_CENTER = {word: field for field, words in reversed(CENTER_WORDS.items()) for word in words}
_LONGEST = 250


@dataclass(frozen=True, eq=False)
class Column:
    field: str = ""  # none if the header is not known
    rank: int = 0
    unit: str = ""
    per_piece: bool = False
    of_operations: bool = False  # marked so by an ERP, which may have a column of that name for the whole order too
    zone: tzinfo | None = None
    date_order: str = ""
    center: str = ""  # where each work centre has columns of its own
    machine: str = ""
    has_setup: bool = False  # its times hold the work centre's setup
    is_total: bool = False  # its areas are those of whole rows
    is_lead: bool = False  # its header says lead time
    counts_rest: bool = False  # it has the parts that are left, and not those done
    is_guess: bool = False  # its field is only what its cells suggest
    index: int = 0
    source: int | None = None  # the column that it was split from
    header: str = ""

    @functools.cached_property
    def kind(self) -> str:
        return FIELDS[self.field].kind

    @property
    def letter(self) -> str:
        return column_letter(self.index if self.source is None else self.source)

    @property
    def precedence(self) -> tuple[bool, bool, int]:
        """Of two columns for a field, the lower is read. The user's own mapping has a negative rank."""
        return self.rank >= 0, not self.of_operations, self.rank

    @property
    def name(self) -> str:
        return self.letter + (f" ({shown(' '.join(self.header.split()))})" if self.header else "")


class Stations:
    """Finds the work centre, and perhaps the one machine, that a name stands for."""

    def __init__(self, problem: Problem) -> None:
        self._exact = {one.id: (center.id, one.id) for center in problem.work_centers for one in center.machines}
        self._exact |= {center.id: (center.id, "") for center in problem.work_centers}
        self.outside = {center.id for center in problem.work_centers if center.mode == WORK_CENTER_MODE_OUTSIDE}
        self._loose: dict[str, tuple[str, str] | None] = {}
        for name, station in self._exact.items():
            rival = self._loose.get(key := squashed(name), station)
            # A centre comes before a machine; between equals, only the exact name will do.
            self._loose[key] = station if rival == station or (rival and rival[1] and not station[1]) else None

    @property
    def names(self) -> list[str]:
        return list(self._exact)

    def add_alias(self, alias: str, station: tuple[str, str]) -> None:
        self._exact[alias] = self._loose[squashed(alias)] = station

    def find(self, name: str) -> tuple[str, str] | None:
        return self._exact.get(name) or (self._loose.get(key) if (key := squashed(name)) else None)


class Headers:
    def __init__(self, stations: Stations) -> None:
        self._stations = stations
        self._mapped: dict[str, Column] = {}
        self._seen: dict[str, Column] = {}

    def map(self, header: str, meaning: str) -> bool:
        """Let a header mean what a known one does. False if `meaning` is not known."""
        column = Column(squashed(meaning)) if squashed(meaning) in (IGNORE, KEEP) else self._parse(meaning)
        if column.field:
            self._mapped[squashed(header) or header] = replace(column, rank=-1)
        return bool(column.field)

    def recognise(self, header: str) -> Column:
        if header not in self._seen:
            self._seen[header] = self._recognise(header) if len(header) <= _LONGEST else Column()
        return self._seen[header]

    def _recognise(self, header: str) -> Column:
        own = self._parse(header)
        without_unit = re.sub(r"[(\[].*", "", header) if own.unit or own.zone else header
        mapped = self._mapped.get(squashed(header) or header) or self._mapped.get(squashed(without_unit))
        if not mapped or mapped.field in (IGNORE, KEEP):
            return mapped or own
        return replace(
            mapped,
            unit=own.unit if own.unit in UNITS.get(mapped.kind, ()) and not mapped.unit else mapped.unit,
            per_piece=mapped.per_piece or own.per_piece,
            has_setup=mapped.has_setup or own.has_setup,
            of_operations=own.of_operations,
            zone=mapped.zone or own.zone,
            date_order=mapped.date_order or own.date_order,
        )

    def _parse(self, header: str) -> Column:
        text = re.sub("(?<=[a-z])(?=[A-Z](?:[a-z]|$))", " ", unicodedata.normalize("NFKC", header))
        text = " ".join(text.lower().split())
        text, of_operations = _OF_OPERATIONS.subn(" ", _NAME_OF.sub("", _REMARK.sub(" ", text)))
        text, per_piece = _PER_PIECE.subn(" ", re.sub(r'(?<=[ (\[])["”](?=[)\]]|$)', "inch", text))
        text, has_setup = _WITH_SETUP.subn(" ", text)
        order = _ORDERS[pattern[1]] if (pattern := _DATE_PATTERN.search(text)) else ""
        zone = zone_named(named[0].replace(" ", "")) if (named := _ZONE.search(text)) else None
        text = _DATE_PATTERN.sub(" ", _ZONE.sub(" ", text) if zone else text)
        column = replace(self._with_unit(text), per_piece=bool(per_piece), zone=zone, date_order=order)
        if column.field == "expectedDuration":
            column = replace(column, field="duration", rank=0, unit=column.unit or "min", has_setup=True)
        elif column.field == "pieceDuration":
            column = replace(column, field="duration", rank=column.rank + PLAIN_RANK, per_piece=True)
        elif column.field == "leadDuration":
            column = self._lead_time(column)
        column = replace(column, has_setup=True) if has_setup else column
        if of_operations and squashed(text) == "workorder":  # Odoo's word for an operation
            return Column("operation", rank=2 * PLAIN_RANK)
        is_quantity = len(text.split()) == 1 and not header.endswith(")")
        if of_operations and column.field in _OF_AN_OPERATION and (column.field != "quantity" or is_quantity):
            column = replace(column, field=_OF_AN_OPERATION[column.field], rank=column.rank + PLAIN_RANK)
        if "%" in text and column.field in ("doneQuantity", "producedQuantity", "scrapQuantity"):
            column = Column() if column.field == "scrapQuantity" else replace(column, unit="%")
        if of_operations and column.field not in (*OPERATION_FIELDS, "remainingQuantity"):
            return Column()
        column = replace(column, of_operations=bool(of_operations))
        if column.field in ("duration", "setupDuration") and not column.unit and of_operations:
            return replace(column, unit="min")
        return column

    def _lead_time(self, column: Column) -> Column:
        """Only a supplier has one. Elsewhere it is an ERP's estimate, which the plan replaces."""
        if column.center in self._stations.outside:
            return replace(column, field="duration", is_lead=True)
        is_used = self._stations.outside and not column.center
        return replace(column, is_lead=True) if is_used else Column(unit=column.unit)

    def _with_unit(self, text: str) -> Column:
        name = squashed(text)
        if column := self._named(name, ""):
            return column
        last_word = squashed("".join(re.findall(r"[^\W_]+", text)[-1:]))
        units = [unit for unit in _UNIT_NAMES if name.endswith(unit) and (len(unit) > 1 or unit == last_word)]
        for unit in units:
            stem = name.removesuffix(unit)
            for candidate in (
                stem,
                stem.removesuffix("in"),
                stem.removesuffix("en"),
                stem or ("time" if len(unit) > 1 else ""),
            ):
                if column := self._named(candidate, unit):
                    return column
        return Column(unit=last_word if last_word in DURATION | LENGTH | AREA else "")

    def _named(self, name: str, unit: str) -> Column | None:
        field, rank = NAMES.get(name, ("", 0))
        # A work centre may be called Setup or Finished.
        is_center = field in ("setupDuration", "doneQuantity") and self._stations.find(name)
        if field and not is_center and (not unit or unit in UNITS.get(FIELDS[field].kind, ())):
            return Column(field, rank, unit)
        for at in range(len(name), 0, -1):
            for rest, word in ((name[:at], name[at:]), (name[-at:], name[:-at])):
                field = _BESIDE_CENTER.get(word, "")
                fits = field and (not unit or unit in UNITS.get(FIELDS[field].kind, ()))
                if fits and (station := self._stations.find(rest)):
                    return Column(field, 0, unit, center=station[0], machine=station[1])
        return None
