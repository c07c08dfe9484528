"""The shop's page: the forms over one shop file."""

import contextlib
from collections.abc import Callable
from pathlib import Path

from nicegui import ui

from sheetshop_client import AsyncClient
from sheetshop_ui.pages.shop import sections, steel
from sheetshop_ui.pages.shop.form import ShopForm
from sheetshop_ui.widgets.elements import box, button, given, notice, text

SECONDS_BETWEEN_LOOKS = 1
TABS = {
    "Machines": ("workCenters",),
    "People and tools": ("resources",),
    "Shifts and holidays": ("calendars", "startTime"),
    "Sheets and stock": ("sheetTypes", "nesting"),
    "Prices and speeds": ("currency", "materials", "cuttingSpeeds"),
}


def show_shop(path: Path, done: Callable[[], object] | None = None, client: AsyncClient | None = None) -> None:
    """The file need not exist yet. With a `client`, the faults that only the server finds are shown too."""
    _ShopPage(path, done, client)


class _ShopPage:
    def __init__(self, path: Path, done: Callable[[], object] | None, client: AsyncClient | None) -> None:
        self._form, self._zone = ShopForm(path, client, self._draw, self._show_state), ""
        self._badges: dict[str, ui.badge] = {}
        with box("shop"):
            with box("head"):
                with ui.tabs().props("dense no-caps inline-label") as tabs:
                    for name in TABS:
                        with ui.tab(name):
                            self._badges[name] = ui.badge(color="negative").classes("q-ml-sm")
                box("grow")
                self._state = given(text("", "chip"), role="status", data_testid="shop-state")
                button("Download the shop file", self._download, "bare", "download")
                if done:
                    button("Done", done, "primary")
            self._others = box("contents")
            with ui.tab_panels(tabs, value=next(iter(TABS)), animated=False).classes("scroll"):
                self._panels = [ui.tab_panel(name) for name in TABS]
        ui.timer(0, self._ask_zone, once=True)
        ui.timer(SECONDS_BETWEEN_LOOKS, self._form.refresh)

    async def _ask_zone(self) -> None:
        with contextlib.suppress(TimeoutError):
            self._zone = str(await ui.run_javascript("Intl.DateTimeFormat().resolvedOptions().timeZone", timeout=10))

    def _download(self) -> None:
        if (path := self._form.path).exists():
            ui.download.content(path.read_bytes(), path.name)

    def _draw(self, changed: set[str] | None) -> None:
        forms: tuple[Callable[[ShopForm], None], ...] = (
            sections.machines,
            sections.people,
            lambda form: sections.hours(form, lambda: self._zone),
            steel.sheets,
            steel.prices,
        )
        for panel, keys, draw in zip(self._panels, TABS.values(), forms, strict=True):
            if changed is None or changed.intersection(keys):
                with panel.clear():
                    if self._form.shop is not None:
                        draw(self._form)

    def _show_state(self, others: list[str]) -> None:
        faults, exists = self._form.faults, self._form.path.exists()
        for name, keys in TABS.items():
            count = sum(place[0] in keys for place in faults.by_place)
            self._badges[name].text, self._badges[name].visible = str(count), bool(count)
        mend = f"Saved, with {faults.count} {'thing' if faults.count == 1 else 'things'} to mend"
        self._state.text = mend if faults.count else "Saved" if exists else "A new shop"
        self._state.classes(replace=f"chip {'bad' if faults.count else 'good' * exists}")
        with self._others.clear():
            if others:
                with notice("The shop file has faults that these forms have no field for", "error"):
                    for line in others[:5]:
                        text(line)
