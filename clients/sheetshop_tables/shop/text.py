"""Parse a shop file, YAML or JSON, into a tree whose every value is still text.

YAML would make a number of 1.4301, 83 of 00123, 480 of 8:00 and false of no. So only its structure is used, and the
field that a value is for decides what it means.
"""

import functools
import json
import re
from typing import Any

import yaml

from sheetshop.json_syntax import JsonObject, past_trailing_comma
from sheetshop_tables import limits
from sheetshop_tables.formats.grids import clean, squashed
from sheetshop_tables.outcome.errors import TableError
from sheetshop_tables.outcome.faults import ShopFault
from sheetshop_tables.outcome.wording import printable
from sheetshop_tables.shop.keys import OTHER_NAMES

_STEP = re.compile(r'\[([0-9]+)\]|\["(.*?)"\]|([^.\[]+)')
_NULL, _MERGE = "tag:yaml.org,2002:null", "tag:yaml.org,2002:merge"
_TABS_TRIED = 100_000  # characters
_TOO_DEEP = "is nested too deeply, or an alias refers to itself"


class Empty(str):
    """Nothing after a key's colon. Unlike `null` and `""`, it is likelier forgotten than meant."""


class ShopText:
    """`tree` holds JsonObjects, lists, texts and None."""

    def __init__(self, file: str, text: str) -> None:
        self.file, self.text = file, _mended(text)
        self._values = self._letters = 0
        suffix = file.lower().rpartition(".")[2]
        self.is_json = suffix == "json" or (suffix not in ("yaml", "yml") and bool(re.match(r'\s*\{\s*"', self.text)))
        try:
            self.tree = self._from_json() if self.is_json else self._from_yaml()
        except RecursionError:
            raise self._refusal(_TOO_DEEP) from None

    def fault(self, path: str, message: str) -> ShopFault:
        """At the line of `path`, such as workCenters[1].mode, or of as much of it as the file has."""
        node, line = self._nodes_for_lines, None
        for index, entry, key in _STEP.findall(path):
            if isinstance(node, yaml.SequenceNode) and index and int(index) < len(node.value):
                marked = node = node.value[int(index)]
            elif isinstance(node, yaml.MappingNode) and (pairs := _pairs_named(node, entry or key)):
                marked, node = pairs[-1]
                if key == "resources":  # people and tools may each have a list
                    items = [item for _, one in pairs if isinstance(one, yaml.SequenceNode) for item in one.value]
                    node = yaml.SequenceNode("", items)
            else:
                break
            line = marked.start_mark.line + 1
        return ShopFault(self.file, "", line, "", message, path)

    def _refusal(self, message: str, line: int | None = None) -> TableError:
        return TableError([ShopFault(self.file, "", line, "", message)])

    def _from_json(self) -> Any:
        try:
            return json.loads(
                self.text, object_pairs_hook=JsonObject, parse_float=str, parse_int=str, parse_constant=str
            )
        except json.JSONDecodeError as raised:
            error = past_trailing_comma(raised)
            cause = f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}"
            if error.doc[: error.pos].rstrip().endswith(",") and error.doc[error.pos : error.pos + 1] in ("]", "}"):
                cause = "it allows no comma after the last item"
            elif error.doc.startswith(("//", "/*", "#"), error.pos):
                cause = "it allows no comments; a .yaml file does"
            raise self._refusal(f"this is not valid JSON at column {error.colno}: {cause}", error.lineno) from None

    def _from_yaml(self) -> Any:
        if len(self.text) > limits.YAML_SHOP_BYTES:
            raise self._refusal(f"is larger than the limit of {limits.YAML_SHOP_BYTES // limits.MIB} MiB for YAML")
        try:
            self._nodes_for_lines = yaml.compose(self.text, yaml.SafeLoader)
        except yaml.MarkedYAMLError as error:
            raise self._syntax_refusal(error) from None
        except yaml.reader.ReaderError as error:
            raise self._refusal("holds a control character", self.text.count("\n", 0, error.position) + 1) from None
        except ValueError:
            raise self._refusal("holds an escape that is no character") from None
        return self._tree(self._nodes_for_lines, 0) if self._nodes_for_lines else JsonObject()

    def _syntax_refusal(self, error: yaml.MarkedYAMLError) -> TableError:
        cause = printable(error.problem or "")
        if "'\\t'" in cause:
            cause = "it allows no tabs here; use spaces"
        elif error.context and error.context_mark:
            cause += f", {printable(error.context)} from line {error.context_mark.line + 1}"
        line = error.problem_mark.line + 1 if error.problem_mark else None
        return self._refusal(f"this is not valid YAML: {cause}", line)

    @functools.cached_property
    def _nodes_for_lines(self) -> yaml.Node | None:
        """JSON is nearly always YAML too, whose parser knows lines."""
        try:
            text = self.text.replace("\t", " ") if len(self.text) <= limits.YAML_SHOP_BYTES else ""
            node: yaml.Node | None = yaml.compose(text, yaml.SafeLoader)
        except (yaml.YAMLError, RecursionError, ValueError):
            return None
        return node

    def _tree(self, node: yaml.Node, depth: int) -> Any:
        line = node.start_mark.line + 1
        self._values += 1
        self._letters += len(node.value)
        if depth > limits.SHOP_DEPTH:
            raise self._refusal(_TOO_DEEP, line)
        if self._values > limits.YAML_VALUES or self._letters > limits.YAML_TEXT:
            limit = f"{limits.YAML_VALUES:,} values or {limits.YAML_TEXT // limits.MIB} MiB"
            raise self._refusal(f"with its aliases written out, it passes the limit of {limit}", line)
        if isinstance(node, yaml.ScalarNode):
            return clean(node.value) if node.tag != _NULL else None if node.value else Empty()
        if isinstance(node, yaml.SequenceNode):
            return [self._tree(item, depth + 1) for item in node.value]
        own: list[tuple[str, Any]] = []
        merged: dict[str, Any] = {}
        for key, item in node.value:
            value = self._tree(item, depth + 1)
            sources = value if type(value) is list else [value]
            if key.tag == _MERGE and all(isinstance(source, JsonObject) for source in sources):
                merged = {name: one for source in reversed(sources) for name, one in source} | merged
            elif isinstance(key, yaml.ScalarNode):
                own.append((self._tree(key, depth) or "", value))
            else:
                raise self._refusal("a key must be plain text; put it in quotes", key.start_mark.line + 1)
        given = dict(own)
        return JsonObject(own + [pair for pair in merged.items() if pair[0] not in given])


def _mended(text: str) -> str:
    """Without what an editor or a chat adds."""
    text = re.sub(r"(?m)^```\w*[ \t]*(?=\r?$)", "", text.replace("\xa0", " "))
    if not re.search(r"(?m)^ +[^\s#]", text):
        return _without_tabs(text, 2)
    if len(text) > _TABS_TRIED or not re.search(r"(?m)^ *\t", text) or _events(text):
        return text
    # Beside lines with spaces a tab may stand for any number of them. All that make sense must agree.
    readings = {events: one for width in (8, 4, 2) if (events := _events(one := _without_tabs(text, width)))}
    return next(iter(readings.values())) if len(readings) == 1 else text


def _without_tabs(text: str, width: int) -> str:
    return re.sub(r"(?m)^ *\t[ \t]*", lambda indent: indent[0].expandtabs(width), text)


def _events(text: str) -> str:
    """Its structure, or nothing if it is no YAML."""
    try:
        return repr(list(yaml.parse(text, yaml.SafeLoader)))
    except (yaml.YAMLError, ValueError):
        return ""


def _pairs_named(node: yaml.MappingNode, name: str) -> list[tuple[yaml.Node, yaml.Node]]:
    keys = [(squashed(pair[0].value), pair) for pair in node.value if isinstance(pair[0].value, str)]
    others = (squashed(name).removesuffix("mm"), *OTHER_NAMES.get(squashed(name), ()))
    return [pair for key, pair in keys if key == squashed(name) or key in others]
