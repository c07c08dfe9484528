"""The import section of a shop file."""

import codecs
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Any

from sheetshop.json_syntax import JsonObject
from sheetshop_tables.formats.grids import clean, squashed
from sheetshop_tables.outcome.errors import CellError
from sheetshop_tables.outcome.wording import near_match, quoted, shown
from sheetshop_tables.shop.text import Empty
from sheetshop_tables.values.dates import zone_named, zone_names
from sheetshop_tables.vocabulary.units import UNITS, symbol_of
from sheetshop_tables.vocabulary.words import NO, YES

Refuse = Callable[[str, str], None]  # a path and a cause

NO_VALUE = "has no value; give it one, or take the line out"


@dataclass
class Settings:
    time_zone: tzinfo | None = None
    date_order: str = ""
    decimal_mark: str = ""
    encoding: str = ""
    sheet: str = ""
    parts_sheet: str = ""
    route_order: str = ""
    skip_zero_times: bool = False
    times_include_setup: bool | None = None
    skip_statuses: list[str] = field(default_factory=list)
    done_statuses: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    work_centers: dict[str, str] = field(default_factory=dict)
    layers: dict[str, bool] = field(default_factory=dict)  # of the drawings: whether each is cut


def _text(value: Any) -> str:
    if isinstance(value, list):
        raise CellError("must be one value, not several")
    return clean(str(value))


def _texts(value: Any) -> list[str]:
    return list(map(_text, value if type(value) is list else _text(value).split(",")))


def _one_of(shown_as: str, meanings: dict[str, Any]) -> Callable[[Any], Any]:
    def read(value: Any) -> Any:
        if (key := squashed(text := _text(value)) or text) not in meanings:
            raise CellError(f"must be {shown_as}, not {quoted(text)}")
        return meanings[key]

    return read


def _zone(value: Any) -> tzinfo:
    if not (zone := zone_named(name := _text(value))):
        hint = near_match(name, zone_names().values())
        raise CellError(f"must be an IANA name such as Europe/Amsterdam, not {quoted(name)}{hint}")
    return zone


def _encoding(value: Any) -> str:
    try:
        if b"a,1".decode(name := codecs.lookup(_text(value)).name, "replace") and name not in _NOT_CODE_PAGES:
            return name
    except (LookupError, ValueError):
        pass
    raise CellError(f"must be a code page such as cp1252, not {quoted(_text(value))}")


_NOT_CODE_PAGES = ("punycode", "unicode-escape", "raw-unicode-escape", "utf-7")
_ORDERS = {"dayfirst": "dmy", "monthfirst": "mdy", "yearfirst": "ymd", "dmy": "dmy", "mdy": "mdy", "ymd": "ymd"}
_YES_OR_NO = _one_of("yes or no", dict.fromkeys(YES, True) | dict.fromkeys(NO, False))
_CUT = _one_of("cut or ignore", {"cut": True, "ignore": False})
_VALUES: dict[str, Callable[[Any], Any]] = {
    "timeZone": _zone,
    "dateOrder": _one_of("day-first, month-first or year-first", _ORDERS),
    "decimalMark": _one_of("point or comma", {"point": ".", ".": ".", "comma": ",", ",": ","}),
    "encoding": _encoding,
    "sheet": _text,
    "partsSheet": _text,
    "routeOrder": _one_of("columns or shop", {"columns": "columns", "shop": "shop"}),
    "skipZeroTimes": _YES_OR_NO,
    "timesIncludeSetup": _YES_OR_NO,
    "skipStatuses": _texts,
    "doneStatuses": _texts,
}
_MAPPINGS = ("units", "columns", "workCenters", "layers")
_MAY_BE_EMPTY = {*map(squashed, _MAPPINGS), "skipstatuses", "donestatuses"}


def read_settings(tree: Any, refuse: Refuse) -> Settings:
    settings = Settings()
    keys = {squashed(key): key for key in (*_VALUES, *_MAPPINGS)}
    keys["workcentres"] = "workCenters"
    attributes = {squashed(name): name for name in vars(settings)}
    for name, value, path in _entries(tree, "import", refuse):
        key = keys.get(squashed(name))
        try:
            if not key:
                hint = near_match(name, keys.values()) or f"; there are {', '.join([*_VALUES, *_MAPPINGS])}"
                raise CellError(f"there is no such setting{hint}")
            read = _VALUES[key](value) if key in _VALUES else _mapping(value, path, key, refuse)
            setattr(settings, attributes[squashed(key)], read)
        except CellError as error:
            refuse(path, str(error))
    return settings


def _mapping(tree: Any, owner: str, key: str, refuse: Refuse) -> dict[str, Any]:
    mapping = {}
    for name, value, path in _entries(tree, owner, refuse):
        try:
            mapping[squashed(name) if key == "units" else name] = (
                _unit(name, value) if key == "units" else (_CUT if key == "layers" else _text)(value)
            )
        except CellError as error:
            refuse(path, str(error))
    return mapping


def _unit(name: str, value: Any) -> str:
    kind = squashed(name)
    examples = {"length": "mm, cm, m, inch or ft", "area": "mm2, cm2, m2, in2 or ft2", "duration": "s, min, h or d"}
    if kind == "drawing":
        return symbol_of("length", _unit("length", value))
    if kind not in examples:
        raise CellError("there are units for length, area, duration and drawing only")
    return str(_one_of(examples[kind], {name: name for name in UNITS[kind]})(value))


def _entries(tree: Any, owner: str, refuse: Refuse) -> Iterator[tuple[str, Any, str]]:
    if tree is not None and not isinstance(tree, JsonObject) and tree != Empty():
        refuse(owner, "must hold names with their values, each as `name: value`")
        return
    seen = set()
    for name, value in tree or ():
        path = f"{owner}.{name}" if name.isidentifier() else f'{owner}["{shown(name)}"]'
        if (key := squashed(name) or name) in seen:
            refuse(path, "is given twice")
        elif isinstance(value, Empty) and key not in _MAY_BE_EMPTY:
            refuse(path, NO_VALUE)
        elif value is not None and not isinstance(value, Empty):
            yield clean(name), value, path
        seen.add(key)
