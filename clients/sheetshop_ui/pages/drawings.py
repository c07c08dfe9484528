"""The drawings that the page remembers, each as it is read, or with what is wrong with it."""

import asyncio
import contextlib
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from nicegui import ui

from sheetshop.v1.problem_pb2 import Problem
from sheetshop_papers.outlines import outlines
from sheetshop_papers.text import size
from sheetshop_papers.words import counted
from sheetshop_tables import TableError
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.shop.settings import Settings
from sheetshop_tables.shop.shop_file import ShopFile
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.plans.pictures import picture
from sheetshop_ui.widgets.elements import box, button, given, icon, text
from sheetshop_ui.widgets.files import DRAWINGS, dropzone
from sheetshop_ui.widgets.frame import failures_shown, frame

if TYPE_CHECKING:
    from sheetshop_tables.drawings.reader import Drawing

ON_A_PAGE = 24


class DrawingsPage:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._turn = desk, 0

    async def build(self) -> None:
        with frame(self._desk, "Drawings")[1], box("card drawings"):
            with box("tools"):
                self._find = ui.input("Find a drawing", on_change=self._show).props(
                    "outlined dense clearable debounce=250"
                )
                self._count = text("", "muted grow")
                self._pages = ui.pagination(1, 1, direction_links=True, on_change=self._show)
                self._pages.props("max-pages=7 boundary-numbers size=12px")
                with dropzone("Choose drawings", DRAWINGS, lambda _: self._show(), multiple=True).classes("button"):
                    icon("upload_file")
                    text("Drop DXF files here")
            self._tiles = box("scroll tiles")
        await ui.context.client.connected(timeout=None)
        await self._show()

    async def _show(self) -> None:
        self._turn += 1
        turn, wanted = self._turn, (self._find.value or "").casefold()
        paths = [path for path in self._desk.folder.drawing_files() if wanted in path.name.casefold()]
        self._pages.max = max(-(-len(paths) // ON_A_PAGE), 1)
        self._pages.visible = self._pages.max > 1
        self._count.text = f"{counted(len(paths), 'drawing')}. Your table names them in a column Drawing or DXF."
        first = (min(self._pages.value or 1, self._pages.max) - 1) * ON_A_PAGE
        settings = await asyncio.to_thread(_settings, self._desk.shop_file())
        self._tiles.clear()
        for path in paths[first : first + ON_A_PAGE]:
            outcome = await asyncio.to_thread(_read, path, settings)
            if turn != self._turn or self._tiles.is_deleted:
                return
            with self._tiles, box("tile", "figure"):
                self._tile(path, outcome)

    def _tile(self, path: Path, drawing: "Drawing | str") -> None:
        with box("head", "figcaption"):
            given(text(path.name, "grow clip", "strong"), title=path.name)
            button(f"Remove {path.name}", partial(self._remove, path), "bare", "delete")
        if isinstance(drawing, str):
            text(drawing, "bad")
            return
        (outline,) = outlines(Problem(shapes=[drawing.shape])).values()
        given(box(tag="img"), src=picture(outline), alt=f"Outline of {path.name}")
        text(f"{size(round(drawing.length_mm, 1), round(drawing.width_mm, 1))} · {drawing.area_mm2 / 1e6:.3g} m²")
        text(f"{drawing.cut_length_mm / 1000:.3g} m to cut · {counted(drawing.pierces, 'pierce')}", "muted")
        for note in drawing.notes:
            text(note[:1].upper() + note[1:], "muted small")

    async def _remove(self, path: Path) -> None:
        with failures_shown():
            path.unlink(missing_ok=True)
        await self._show()


def _settings(shop: Path) -> Settings:
    with contextlib.suppress(TableError):  # the shop's page tells of that
        return ShopFile(shop if shop.exists() else None, ImportLog()).settings
    return Settings()


def _read(path: Path, settings: Settings) -> "Drawing | str":
    from sheetshop_tables.drawings.reader import read_drawing  # slow to import, and most shops have no drawings

    try:
        return read_drawing(path, settings.units.get("drawing", ""), layers=settings.layers)
    except TableError as error:
        cause = error.faults[0].message
        return f"{cause[:1].upper()}{cause[1:]}."
