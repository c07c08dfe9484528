"""The edits that a form makes to a shop file. Each finds its place in the file as it is by then.

A form shows a `Shop`: the file with every shorthand spelt out. An edit names its place in the shop that the form
showed, so that it still meets the right machine after another form has removed one above it.
"""

from pathlib import Path
from typing import Any

from ruamel.yaml.comments import CommentedMap, CommentedSeq

from sheetshop.json_syntax import JsonObject
from sheetshop.v1.problem_pb2 import Problem
from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.shop.editing import edit_shop
from sheetshop_tables.shop.keys import SHORT_KEYS, field_named
from sheetshop_tables.shop.shop_file import read_shop_text
from sheetshop_tables.shop.shorthands import spelt_out

Shop = dict[str, Any]
Place = tuple[str | int, ...]  # such as ("workCenters", 1, "machines", 0, "id")


class ChangedMeanwhileError(Exception):
    """Another form has changed the same value, or removed what it belongs to. Nothing was written."""


def shop_in(path: Path) -> Shop:
    """Raises `TableError` if the file is not YAML or JSON."""
    tree = read_shop_text(path, ImportLog()).tree if path.exists() else JsonObject()
    return dict(_plain(spelt_out(tree, Problem.DESCRIPTOR)))


def value_at(shop: Shop, place: Place) -> Any:
    """None if there is none."""
    node: Any = shop
    for step in place:
        is_there = isinstance(node, dict) if isinstance(step, str) else isinstance(node, list) and step < len(node)
        node = (node.get(step) if isinstance(step, str) else node[step]) if is_there else None
    return node


def set_value(path: Path, shown: Shop, place: Place, value: str | list[str]) -> None:
    """An empty value takes the field out. A calendar that is renamed keeps its machines and people."""

    def change(document: Shop) -> None:
        now = shop_in(path)
        here, before = _followed(shown, now, place), value_at(shown, place) or None
        if (current := value_at(now, here) or None) not in (before, value or None):
            theirs = ", ".join(current) if isinstance(current, list) else current
            raise ChangedMeanwhileError(f"It has been {f'changed to {theirs}' if current else 'emptied'} meanwhile.")
        _put(document, now, here, value)
        if (here[0], here[2:]) == ("calendars", ("id",)) and before and value:
            for user in _calendar_users(now):
                if value_at(now, user) == before:
                    _put(document, now, user, value)

    edit_shop(path, change)


def _calendar_users(shop: Shop) -> list[Place]:
    centers = range(len(shop.get("workCenters") or ()))
    lists: list[Place] = [("resources",), *(("workCenters", at, "machines") for at in centers)]
    return [(*place, at, "calendarId") for place in lists for at in range(len(value_at(shop, place) or ()))]


def add_item(path: Path, shown: Shop, place: Place, item: Shop) -> None:
    """To the end of the list at `place`."""

    def change(document: Shop) -> None:
        now = shop_in(path)
        _opened(document, now, _followed(shown, now, place), list).append(_node(item))

    edit_shop(path, change)


def remove_item(path: Path, shown: Shop, place: Place) -> None:
    def change(document: Shop) -> None:
        now = shop_in(path)
        here = _followed(shown, now, place)
        if value_at(now, here) != value_at(shown, place):
            raise ChangedMeanwhileError("It has been changed meanwhile.")
        del (items := _opened(document, now, here[:-1], list))[here[-1]]
        if not items:
            _put(document, now, here[:-1], "")

    edit_shop(path, change)


def map_column(path: Path, header: str, meaning: str) -> None:
    """Say under `import.columns` what a header means."""

    def change(document: Shop) -> None:
        node = document
        for name in ("import", "columns"):
            key = next((key for key in node if squashed(str(key)) == name), name)
            if not isinstance(node.get(key), dict):
                node[key] = CommentedMap()
            node = node[key]
        name = " ".join(header.split())
        node[next((key for key in node if squashed(str(key)) == (squashed(name) or None)), name)] = meaning

    edit_shop(path, change)


def _followed(shown: Shop, now: Shop, place: Place) -> Place:
    """Where `place` is now. An item is known by its id, or else by its content, or else by its unchanged neighbours."""
    here: Place = ()
    for depth, step in enumerate(place):
        if isinstance(step, int):
            old, new = value_at(shown, place[:depth]), value_at(now, here) or []
            name = value_at(old[step], ("id",))
            same = [
                at for at, item in enumerate(new) if (value_at(item, ("id",)) == name if name else item == old[step])
            ]
            others = [(one, other) for at, (one, other) in enumerate(zip(old, new, strict=False)) if at != step]
            if not same and len(old) <= len(new) and new[step] not in old and all(a == b for a, b in others):
                same = [step] if not name or _differences(old[step], new[step]) == 1 else []
            if not same:
                raise ChangedMeanwhileError("What it belongs to has been removed meanwhile.")
            step = step if step in same else same[0]
        here += (step,)
    return here


def _differences(one: Any, other: Any) -> int:
    return sum(value_at(one, (key,)) != value_at(other, (key,)) for key in {*one, *other})


def _put(document: Shop, shop: Shop, place: Place, value: str | list[str]) -> None:
    owner = _opened(document, shop, place[:-1], dict)
    key = _key(owner, place)
    if value:
        owner[key] = _node(value)
    elif key in owner and not getattr(owner, "merge", None):
        del owner[key]
    elif key in owner:
        owner[key] = None  # or a merged value would show through


def _opened(document: Shop, shop: Shop, place: Place, kind: type) -> Any:
    """The file's own dict or list at `place`. What is missing on the way is made, and a shorthand is spelt out."""
    node: Any = document
    if place[:1] == ("resources",):
        _join_resources(document, shop)
    for depth, step in enumerate(place, 1):
        key = _key(node, place[:depth]) if isinstance(step, str) else step
        wanted = kind if depth == len(place) else list if isinstance(place[depth], int) else dict
        spelt = value_at(shop, place[:depth])
        own = node.get(key) if isinstance(step, str) else node[key]
        if not isinstance(own, wanted) or (isinstance(own, list) and len(own) != len(spelt or ())):  # as by `2 x`
            node[key] = _node(spelt) if isinstance(spelt, wanted) else CommentedSeq() if wanted is list else _node({})
        node = node[key]
        for short in [key for key in node if squashed(str(key)) in SHORT_KEYS] if wanted is dict else ():
            del node[short]
            node.update(
                {name: _node(one) for name, one in spelt.items() if _key(node, (*place[:depth], name)) not in node}
            )
    return node


def _join_resources(document: Shop, shop: Shop) -> None:
    """A form shows people and tools as one list."""
    keys = [key for key in document if (one := field_named(Problem.DESCRIPTOR, str(key))) and one.name == "resources"]
    if len(keys) > 1:
        lists = [document.pop(key) for key in keys]
        are_lists = all(isinstance(one, list) for one in lists)
        items = CommentedSeq(item for one in lists for item in one) if are_lists else _node(shop["resources"])
        document["resources"] = items


def _key(node: Shop, place: Place) -> str:
    """How the file spells the last name of `place`."""
    kind: Any = Problem.DESCRIPTOR
    for name in (step for step in place[:-1] if isinstance(step, str)):
        kind = (field_named(kind, name) or kind.fields_by_camelcase_name[name]).message_type
    fields = {key: field_named(kind, str(key)) for key in node}
    return next((key for key, field in fields.items() if field and field.json_name == place[-1]), str(place[-1]))


def _node(value: Any) -> Any:
    """What holds no list of objects goes on one line."""
    if isinstance(value, dict):
        node: Any = CommentedMap((key, _node(item)) for key, item in value.items())
        is_short = not any(
            isinstance(item, list) and any(isinstance(one, dict) for one in item) for item in value.values()
        )
    elif isinstance(value, list):
        node, is_short = CommentedSeq(map(_node, value)), not any(isinstance(one, dict) for one in value)
    else:
        return value if value is None else str(value)
    if is_short:
        node.fa.set_flow_style()
    return node


def _plain(tree: Any) -> Any:
    if isinstance(tree, JsonObject):
        return {key: _plain(value) for key, value in tree}
    return list(map(_plain, tree)) if isinstance(tree, list) else str(tree) if isinstance(tree, str) else tree
