"""A shop file: a Problem without jobs, in proto3 JSON or the shorter forms that people type, and its settings."""

import re
from datetime import UTC, timedelta, tzinfo
from pathlib import Path
from typing import Any

from google.protobuf.descriptor import Descriptor, FieldDescriptor

from sheetshop.v1.problem_pb2 import WORK_CENTER_MODE_SHEET, Problem
from sheetshop_client.json_fields import JsonObject, fill
from sheetshop_tables import limits
from sheetshop_tables.formats.encodings import decode
from sheetshop_tables.formats.files import is_table, read_bytes
from sheetshop_tables.formats.grids import clean, squashed
from sheetshop_tables.headers import Headers, Stations
from sheetshop_tables.outcome.errors import CellError, TableError, UndecidedError
from sheetshop_tables.outcome.faults import ShopFault
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.outcome.wording import near_match, quoted, setting
from sheetshop_tables.shop.periods import period
from sheetshop_tables.shop.settings import read_settings
from sheetshop_tables.shop.text import ShopText
from sheetshop_tables.values.dates import parse_moment, zone_named
from sheetshop_tables.values.numbers import measure, whole_seconds
from sheetshop_tables.vocabulary.answers import NO, YES
from sheetshop_tables.vocabulary.units import DURATION, LENGTH

_OTHER_NAMES = {"breakdowns": "closures", "holidays": "closures", "overtime": "openings"}


class ShopFile:
    """Raises `TableError` if the file has faults. Without a file, the shop is empty."""

    def __init__(self, path: Path | None, log: ImportLog) -> None:
        self.problem, self._log = Problem(), log
        self.text = _read(path, log) if path else ShopText("", "")
        sections = [value for key, value in self.text.tree if key == "import"]
        if len(sections) > 1:
            self._refuse("import", "is given twice")
        self.settings = read_settings(sections[0] if sections else None, self._refuse)
        calendars = _items(self.text.tree, "calendars")
        self._zone_names = {name for one in calendars for name in _items(one, "timezone")}
        self._zones = {
            name: zone for one in calendars for name in _items(one, "id") for zone in _items(one, "timezone")
        }
        self._fill()
        self.stations = Stations(self.problem)
        self.headers = Headers(self.stations)
        self._map_names()
        log.raise_faults()
        self.sheet_centers = [one.id for one in self.problem.work_centers if one.mode == WORK_CENTER_MODE_SHEET]

    def zone(self) -> tzinfo:
        """The import section's, else the calendars' own, else UTC."""
        if self.settings.time_zone:
            return self.settings.time_zone
        if not self._zone_names:
            self._log.note(f"times without a zone are taken as UTC; to change that, set {setting('timeZone')}")
            return UTC
        first, *others = sorted(self._zone_names)
        if others or not (zone := zone_named(first)):
            cause = "the shop's calendars are in several" if others else f"{quoted(first)} of the calendars is none"
            raise UndecidedError(f"names no time zone, and {cause}; set {setting('timeZone: Europe/Amsterdam')}")
        return zone

    def _refuse(self, path: str, cause: str) -> None:
        self._log.add(self.text.fault(path, f"{path}: {cause}"))

    def _fill(self) -> None:
        if any(key == "jobs" and value for key, value in self.text.tree):
            self._log.note("the jobs in the shop file are left out; only the table's are planned")
        tree = JsonObject(pair for pair in self.text.tree if pair[0] not in ("import", "jobs"))
        for fault in fill(self.problem, self._message(tree, Problem.DESCRIPTOR, "", None)):
            self._log.add(self.text.fault(fault.field, fault.description))

    def _map_names(self) -> None:
        for alias, name in self.settings.work_centers.items():
            if station := self.stations.find(name):
                self.stations.add_alias(alias, station)
            else:
                cause = f"there is no work centre or machine {quoted(name)}{near_match(name, self.stations.names)}"
                self._refuse(f"import.workCenters[{quoted(alias)}]", cause)
        for header, meaning in self.settings.columns.items():
            if not self.headers.map(header, meaning) and not self.headers.map(meaning, header):
                cause = f"{quoted(meaning)} must be a known header, such as Due, a work centre's name, or ignore"
                self._refuse(f"import.columns[{quoted(header)}]", cause)

    def _message(self, tree: Any, kind: Descriptor, path: str, zone: tzinfo | None) -> Any:
        """As proto3 JSON. Whatever has the wrong shape passes unchanged, for `fill` to refuse."""
        if isinstance(tree, str) and kind.name == "Machine":
            tree = JsonObject([("id", tree)])
        if kind.name in ("Closure", "Opening"):
            tree = period(tree, self.settings.date_order)
        if not isinstance(tree, JsonObject):
            return tree
        # Closures and overtime are in the zone of their calendar, or of their machine's.
        own = _items(tree, "timezone") or [self._zones.get(name, "") for name in _items(tree, "calendarid")]
        zone = next(map(zone_named, own), None) or zone
        fields = {squashed(field.name): field for field in kind.fields}
        fields |= {word: fields[name] for word, name in _OTHER_NAMES.items() if name in fields}
        pairs = JsonObject()
        for key, value in tree:
            if not (field := fields.get(squashed(key))):
                pairs.append((key, value))
                continue
            at = f"{path}.{field.json_name}".lstrip(".")
            if field.is_repeated and type(value) is list:
                value = [self._value(item, field, f"{at}[{index}]", zone) for index, item in enumerate(value)]
            elif not field.is_repeated:
                value = self._value(value, field, at, zone)
            pairs.append((field.json_name, value))
        return pairs

    def _value(self, value: Any, field: FieldDescriptor, path: str, zone: tzinfo | None) -> Any:
        kind = field.message_type
        if kind and kind.name not in ("Timestamp", "Duration"):
            return self._message(value, kind, path, zone)
        if not isinstance(value, str):
            return value
        try:
            if not kind:
                return _scalar(clean(value), field)
            return _duration(value) if kind.name == "Duration" else self._instant(value, field.name, zone)
        except CellError as error:
            self._refuse(path, str(error))
            return None

    def _instant(self, text: str, field: str, zone: tzinfo | None) -> str:
        clock, has_time = parse_moment(text, lambda: self.settings.date_order)
        if not has_time and field == "end_time" and clock.year < 9999:
            clock += timedelta(days=1)
        return (clock if clock.tzinfo else clock.replace(tzinfo=zone or self.zone())).isoformat()


def import_zone(path: Path | None) -> tzinfo | None:
    """The import section's time zone. A problem has one only in its calendars, and a shop need not have any."""
    return ShopFile(path, ImportLog()).settings.time_zone


def _read(path: Path, log: ImportLog) -> ShopText:
    if is_table(path) and path.suffix.lower() != ".txt":
        raise TableError([ShopFault(str(path), "", None, "", "is a table, but the shop file must be YAML or JSON")])
    try:
        text = ShopText(str(path), decode(str(path), read_bytes(path, limits.JSON_SHOP_BYTES), "", log))
    except TableError as error:
        raise TableError([ShopFault(**vars(fault)) for fault in error.faults]) from None
    if not isinstance(text.tree, JsonObject):
        raise TableError(
            [text.fault("", "must hold names with their values, such as `sheetTypes:` and `workCenters:`")]
        )
    return text


def _items(tree: Any, key: str) -> list[Any]:
    """The objects of a list, or the one text, under a key."""
    values = [value for name, value in tree if squashed(name) == key] if isinstance(tree, JsonObject) else []
    if key == "calendars":
        return [item for value in values if type(value) is list for item in value]
    return [value for value in values if isinstance(value, str)]


def _duration(text: str) -> str:
    def no_unit() -> float:
        if text.strip("0."):
            raise CellError(f"{quoted(text)} needs a unit, as in 90 s, 4 min or 1.5 h")
        return 1

    if re.fullmatch(r"[0-9]+\.?[0-9]*s", text):
        return text
    return f"{whole_seconds(measure(text, DURATION, no_unit, lambda: '.'))}s"


def _scalar(text: str, field: FieldDescriptor) -> Any:
    if field.enum_type:
        # SHEET for WORK_CENTER_MODE_SHEET, and Mon for MONDAY.
        key = squashed(text)
        for one in field.enum_type.values:
            short = one.name.rpartition("_")[2].lower()
            if key in (squashed(one.name), short, short[:3], str(one.number)):
                return one.name
    elif field.cpp_type == FieldDescriptor.CPPTYPE_BOOL and text.lower() in YES | NO:
        return text.lower() in YES
    elif field.cpp_type == FieldDescriptor.CPPTYPE_DOUBLE:
        units = LENGTH if field.name.endswith("_mm") else {}
        return measure(text, units, lambda: 1, lambda: ".")
    elif field.cpp_type == FieldDescriptor.CPPTYPE_INT32 and re.fullmatch(r"[0-9]{1,15}(\.0*)?", text):
        return int(float(text))
    elif field.name in ("start", "end") and (clock := re.fullmatch("([0-9]{1,2})(:[0-9]{2})(?::00)?", text)):
        return clock[1].zfill(2) + clock[2]
    return text
