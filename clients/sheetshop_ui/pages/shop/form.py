"""One tab's view of the shop file. Each field is saved as it is left, and other tabs' edits come in by themselves."""

import asyncio
import copy
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nicegui import ui

from sheetshop_client import AsyncClient
from sheetshop_system import file_version
from sheetshop_tables import TableError
from sheetshop_tables.shop import changes
from sheetshop_tables.shop.changes import ChangedMeanwhileError, Place, Shop, value_at
from sheetshop_ui.pages.shop.faults import ShopFaults, find_faults
from sheetshop_ui.widgets.frame import cause, failures_shown

Value = str | list[str]


@dataclass
class _Field:
    place: Place
    element: ui.input | ui.select
    shown: Callable[[Any], Value]  # from what the file has
    saved: Value  # what the element held when it last agreed with the file
    refusal: str = ""

    @property
    def typed(self) -> Value:
        value = self.element.value or ""
        return value.strip() if isinstance(value, str) else value

    @property
    def is_edited(self) -> bool:
        return self.typed != (self.saved or "")


class ShopForm:
    """`draw` builds the fields for these keys of `shop`, or for all. `show_state` gets the faults without a field."""

    def __init__(
        self,
        path: Path,
        client: AsyncClient | None,
        draw: Callable[[set[str] | None], None],
        show_state: Callable[[list[str]], None],
    ) -> None:
        self.path, self._client, self._draw, self._show_state = path, client, draw, show_state
        self.shop: Shop | None = None  # None while the file cannot be read at all
        self.faults = ShopFaults({}, [])
        self._fields: list[_Field] = []
        self._version: object = ()
        self._drawn: Shop | None = None  # the outline of the shop that the fields were made for
        self._turn = asyncio.Lock()

    def value(self, *place: str | int) -> Any:
        return value_at(self.shop or {}, place)

    def items(self, *place: str | int) -> list[Place]:
        found = self.value(*place)
        return [(*place, at) for at in range(len(found))] if isinstance(found, list) else []

    def names(self, *place: str | int) -> list[str]:
        return [name for item in self.items(*place) if isinstance(name := self.value(*item, "id"), str)]

    def bind(self, place: Place, element: ui.input | ui.select, shown: Callable[[Any], Value]) -> None:
        element.value = shown(self.value(*place))
        self._fields.append(field := _Field(place, element, shown, element.value))
        if isinstance(element, ui.select):
            element.on_value_change(lambda: self._save(field))
        else:
            element.on("blur", lambda: self._save(field), args=[]).on(
                "keydown.enter", lambda: self._save(field), args=[]
            )

    async def add(self, place: Place, item: Callable[[], Shop]) -> None:
        await self._change_list(lambda shop: changes.add_item(self.path, shop, place, item()))

    async def remove(self, place: Place) -> None:
        drawn = self._fields

        def remove(shop: Shop) -> None:
            if self._fields is drawn:  # or a double click would take the next one too
                changes.remove_item(self.path, shop, place)

        await self._change_list(remove)

    async def refresh(self) -> None:
        if not self._turn.locked():
            async with self._turn:
                await self._follow()

    async def _change_list(self, change: Callable[[Shop], None]) -> None:
        with ui.context.client, failures_shown():
            async with self._turn:
                try:
                    await asyncio.to_thread(change, self.shop or {})
                except (ChangedMeanwhileError, TableError) as error:
                    ui.notify(f"{error} Nothing was changed.", type="warning", close_button="Close")
                await self._follow()

    async def _save(self, field: _Field) -> None:
        if not field.is_edited:
            return
        with ui.context.client:
            async with self._turn:
                if field.is_edited and field in self._fields:
                    await self._write(field, field.typed)
                await self._follow()

    async def _write(self, field: _Field, typed: Value) -> None:
        assert self.shop is not None
        field.saved, field.refusal = typed, ""
        try:
            await asyncio.to_thread(changes.set_value, self.path, self.shop, field.place, typed)
            self.shop = _with_value(self.shop, field.place, typed)
        except (ChangedMeanwhileError, TableError, OSError) as error:
            words = ", ".join(typed) if isinstance(typed, list) else typed
            field.refusal = f'{cause(error)} Your "{words}" was not saved.'
            ui.notify(field.refusal, type="warning", close_button="Close", timeout=0)
        self._version = ()

    async def _follow(self) -> None:
        """Show the file as it is now. What is being typed stays, and so does the shop that it is being typed into."""
        version = file_version(self.path) if self.path.exists() else None
        if version == self._version:
            return
        try:
            shop = await asyncio.to_thread(changes.shop_in, self.path)
        except TableError:
            shop = None
        faults = await find_faults(self.path, self._client)
        edited = [field for field in self._fields if field.is_edited]
        is_same_form = shop is not None and self.shop is not None and _outline(shop) == self._drawn
        if edited and not (is_same_form and all(_holds(shop, self.shop, field.place) for field in edited)):
            return
        self.shop, self.faults, self._version = shop, faults, version
        if not is_same_form:
            old, new = self._drawn, _outline(shop)
            self._draw(
                None if old is None or new is None else {key for key in old | new if old.get(key) != new.get(key)}
            )
            self._fields, self._drawn = [field for field in self._fields if not field.element.is_deleted], new
        self._show_values()

    def _show_values(self) -> None:
        elsewhere = dict(self.faults.by_place)
        for field in self._fields:
            if not field.is_edited:
                field.element.value = field.saved = field.shown(self.value(*field.place))
            # What is wrong with a whole row or list is shown at its first field.
            own = [place for place in elsewhere if field.place[: len(place)] == place or place[:-1] == field.place]
            causes = [elsewhere.pop(place) for place in own]
            field.element.error = " ".join(filter(None, [field.refusal, *causes])) or None
        self._show_state([*self.faults.others, *(self.faults.in_full[place] for place in elsewhere)])


def _outline(node: Any) -> Any:
    """The rows that a form has, and the modes that decide their fields."""
    if isinstance(node, dict):
        parts = {key: item if key == "mode" else _outline(item) for key, item in node.items() if key != "import"}
        return {key: rows for key, rows in parts.items() if rows}
    return [_outline(item) for item in node if isinstance(item, dict)] if isinstance(node, list) else None


def _holds(shop: Shop | None, shown: Shop | None, place: Place) -> bool:
    """Whether the field's value, and the names of the rows that it is in, are still the same."""
    names = [(*place[:depth], "id") for depth in range(len(place))]
    return all(value_at(shop or {}, one) == value_at(shown or {}, one) for one in (place, *names))


def _with_value(shop: Shop, place: Place, value: Value) -> Shop:
    node: Any = (changed := copy.deepcopy(shop))
    for step in place[:-1]:
        if isinstance(step, str) and not node.get(step):
            node[step] = {}
        node = node[step]
    if isinstance(node, dict):
        node.pop(place[-1], None) if not value else node.update({place[-1]: value})
    return changed
