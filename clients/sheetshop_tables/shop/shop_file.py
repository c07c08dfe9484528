"""A shop file: a Problem without jobs, in proto3 JSON or the shorter forms that people type, and its settings."""

from datetime import UTC, tzinfo
from pathlib import Path
from typing import Any

from google.protobuf.descriptor import Descriptor, FieldDescriptor

from sheetshop.json_fields import fill
from sheetshop.json_syntax import JsonObject
from sheetshop.v1.problem_pb2 import WORK_CENTER_MODE_OUTSIDE, WORK_CENTER_MODE_SHEET, Problem
from sheetshop_tables import limits
from sheetshop_tables.formats.encodings import decode
from sheetshop_tables.formats.files import is_table, read_bytes
from sheetshop_tables.formats.grids import clean, squashed
from sheetshop_tables.headers import Headers, Stations
from sheetshop_tables.outcome.errors import CellError, TableError, UndecidedError
from sheetshop_tables.outcome.faults import ShopFault
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.outcome.wording import near_match, quoted, setting
from sheetshop_tables.shop import shop_values
from sheetshop_tables.shop.keys import Cutting, field_named
from sheetshop_tables.shop.references import Skills, settle_references
from sheetshop_tables.shop.settings import NO_VALUE, read_settings
from sheetshop_tables.shop.shorthands import is_text, spelt_out
from sheetshop_tables.shop.text import Empty, ShopText
from sheetshop_tables.values.dates import zone_named


class ShopFile:
    """Raises `TableError` if the file has faults. Without a file, the shop is empty."""

    def __init__(self, path: Path | None, log: ImportLog) -> None:
        self.problem, self.cutting, self._log = Problem(), Cutting(), log
        self.text = read_shop_text(path, log) if path else ShopText("", "")
        self._tree = spelt_out(self.text.tree, Problem.DESCRIPTOR)
        sections = [value for key, value in self._tree if squashed(key) == "import"]
        if len(sections) > 1:
            self._refuse("import", "is given twice")
        self.settings = read_settings(sections[0] if sections else None, self._refuse)
        calendars = _items(self._tree, "calendars")
        self._zone_names = {name for one in calendars for name in _items(one, "timezone")}
        self._zones = {
            name.casefold(): zone for one in calendars for name in _items(one, "id") for zone in _items(one, "timezone")
        }
        self._fill()
        centers = self.problem.work_centers
        self.sheet_centers = [one.id for one in centers if one.mode == WORK_CENTER_MODE_SHEET]
        self.outside_centers = {one.id: one for one in centers if one.mode == WORK_CENTER_MODE_OUTSIDE}
        self.stations = Stations(self.problem)
        self.headers = Headers(self.stations)
        self.skills = Skills(self.problem)
        self._map_names()
        self._check_speeds()
        named = {entry.work_center_id or "".join(self.sheet_centers[:1]) for entry in self.cutting.cutting_speeds}
        self.cutters = [name for name in self.sheet_centers if name in named]  # the work centres that have speeds
        log.raise_faults()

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
        if any(key == "jobs" and value for key, value in self._tree):
            self._log.note("the jobs in the shop file are left out; only the table's are planned")
        tree = JsonObject(pair for pair in self._tree if squashed(pair[0]) not in ("import", "jobs"))
        tree = self._message(tree, Problem.DESCRIPTOR, "", None)
        for message in (self.problem, self.cutting):
            own = JsonObject(pair for pair in tree if (pair[0] == "cuttingSpeeds") == (message is self.cutting))
            for fault in fill(message, own):
                self._log.add(self.text.fault(fault.field, fault.description))
        settle_references(self.problem)

    def _check_speeds(self) -> None:
        """No server sees them."""
        written = _items(self._tree, "cuttingspeeds")
        for index, (entry, tree) in enumerate(zip(self.cutting.cutting_speeds, written, strict=False)):
            path = f"cuttingSpeeds[{index}]"
            if isinstance(tree, JsonObject) and dict(tree).get("speed") is None:
                self._refuse(f"{path}.speed", "is missing; give one such as 6 m/min")
            for key, name in (("workCenterId", entry.work_center_id), ("machineId", entry.machine_id)):
                center, machine = self.stations.find(name) or ("", "")
                if name and center not in self.sheet_centers:
                    self._refuse(f"{path}.{key}", f"{quoted(name)} is no work centre or machine that works on sheets")
                elif name:
                    entry.work_center_id, entry.machine_id = center, machine

    def _map_names(self) -> None:
        for alias, name in self.settings.work_centers.items():
            if station := self.stations.find(name):
                self.stations.add_alias(alias, station)
            else:
                cause = f"there is no work centre or machine {quoted(name)}{near_match(name, self.stations.names)}"
                self._refuse(f"import.workCenters[{quoted(alias)}]", cause)
        for header, meaning in self.settings.columns.items():
            if not self.headers.map(header, meaning) and not self.headers.map(meaning, header):
                cause = f"{quoted(meaning)} must be a known header, such as Due, a work centre's name, keep or ignore"
                self._refuse(f"import.columns[{quoted(header)}]", cause)

    def _message(self, tree: Any, kind: Descriptor, path: str, zone: tzinfo | None) -> Any:
        """As proto3 JSON. Whatever has the wrong shape passes unchanged, for `fill` to refuse."""
        if not isinstance(tree, JsonObject):
            return None if isinstance(tree, Empty) and "[" not in path else tree
        # Closures and overtime are in the zone of their calendar, or of their machine's or person's.
        own = _items(tree, "timezone") or [self._zones.get(name.casefold(), "") for name in _items(tree, "calendarid")]
        zone = next(map(zone_named, own), None) or zone
        pairs = JsonObject()
        for key, value in tree:
            if field := field_named(kind, key):
                at = f"{path}.{key}".lstrip(".")
                start = "".join(_items(tree, "starttime")[:1]) if key == "endTime" else None
                if field.is_repeated and type(value) is list:
                    value = [self._value(item, field, f"{at}[{index}]", zone) for index, item in enumerate(value)]
                elif not field.is_repeated:
                    value = self._value(value, field, at, zone, start)
            pairs.append((key, value))
        return pairs

    def _value(
        self, value: Any, field: FieldDescriptor, path: str, zone: tzinfo | None, start: str | None = None
    ) -> Any:
        kind = field.message_type
        if kind and not is_text(field):
            return self._message(value, kind, path, zone)
        if not isinstance(value, str):
            return value
        try:
            if isinstance(value, Empty):
                raise CellError(NO_VALUE)
            if not kind:
                return shop_values.scalar(clean(value), field, self.settings.decimal_mark)
            if field.name == "pierce_duration":
                return shop_values.duration(value, is_whole=False)
            if kind.name == "Duration":
                return shop_values.duration(value)
            return shop_values.instant(value, start, self.settings.date_order, lambda: zone or self.zone())
        except CellError as error:
            self._refuse(path, str(error))
            return None


def import_zone(path: Path | None) -> tzinfo | None:
    """The import section's time zone. A problem has one only in its calendars, and a shop need not have any."""
    return ShopFile(path, ImportLog()).settings.time_zone


def read_shop_text(path: Path, log: ImportLog) -> ShopText:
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
    if key in ("calendars", "cuttingspeeds"):
        return [item for value in values if type(value) is list for item in value]
    return [value for value in values if isinstance(value, str)]
