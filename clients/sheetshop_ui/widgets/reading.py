"""How a table was read, above its first rows. A correction goes into the shop file, to hold for the next export."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path

from nicegui import ui

from sheetshop_tables import TableError
from sheetshop_tables.outcome.reading import IGNORE, KEEP, ColumnReading, Reading
from sheetshop_tables.shop.changes import map_column
from sheetshop_ui.widgets.elements import box, given, text
from sheetshop_ui.widgets.frame import failures_shown

UNUSED = {KEEP: "Only a label", IGNORE: "Left out"}
_PICKED = "(event) => emit(event.target.value)"


def show_reading(reading: Reading | None, shop: Path | None, changed: Callable[[], Awaitable[object]]) -> None:
    """`changed` is awaited after a correction, to read the files again. Without a `shop`, nothing can be corrected."""

    async def correct(header: str, meaning: str) -> None:
        assert shop
        with ui.context.client, failures_shown():
            try:
                await asyncio.to_thread(map_column, shop, header, meaning)
            except TableError as error:
                ui.notify(str(error).replace(str(shop), shop.name), type="negative", close_button="Close")
                return
            await changed()

    for one in (reading, *reading.others) if reading else ():
        with given(box("reading"), data_testid="reading"):
            sheet = f", sheet {one.sheet}" if one.sheet else ""
            with box():
                text(f"How {Path(one.file).name}{sheet} was read. ", tag="strong")
                if shop:
                    text("Correct a column from its list. The shop file remembers it.", "muted", "span")
            with box("scroll"), box("plain", "table"):
                _table(one, correct if shop else None)
            for line in one.left_out:
                text(line[:1].upper() + line[1:], "muted small")


def _table(reading: Reading, correct: Callable[[str, str], Awaitable[None]] | None) -> None:
    # A doubted column comes first, or it might be out of sight.
    columns = sorted(reading.columns, key=lambda column: not column.fault)
    with box(tag="thead"), box(tag="tr"):
        text("Row", "muted", "th")
        for column in columns:
            with given(box(_mood(column), "th"), title=column.fault or column.header):
                text(f"{column.letter} · {column.header}", "clip")
                _lists(reading, column, correct if column.header else None)
    with box(tag="tbody"):
        for at, number in enumerate(reading.row_numbers):
            with box(tag="tr"):
                text(str(number), "muted", "td")
                for column in columns:
                    text(column.cells[at][:100], _mood(column), "td")


def _mood(column: ColumnReading) -> str:
    return "doubted" if column.fault else "unused" * (column.meaning in UNUSED)


def _lists(reading: Reading, column: ColumnReading, correct: Callable[[str, str], Awaitable[None]] | None) -> None:
    def chooser(label: str, options: dict[str, str], value: str, answer: Callable[[str], str]) -> None:
        with given(
            box(tag="select"), aria_label=f"{label} of {column.header or column.letter}", disabled=not correct
        ) as element:
            for key, words in (options if value in options else {value: value or "Choose…"} | options).items():
                given(text(words, tag="option"), value=key, selected=key == value)
        if correct:
            element.on(
                "change",
                lambda event: event.args in options and correct(column.header, answer(event.args)),
                js_handler=_PICKED,
            )

    # With nothing chosen, "only a label" is an answer too.
    meaning = "" if column.fault and column.meaning == KEEP else column.meaning
    chooser("Meaning", UNUSED | {name: name[:1].upper() + name[1:] for name in reading.choices}, meaning, str)
    if units := reading.choices.get(column.meaning):
        chooser("Unit", {unit: unit for unit in units}, column.unit, lambda unit: f"{column.meaning} ({unit})")
