"""The page's building blocks. Their looks are in static/*.css."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import nicegui.elements.echart  # noqa: F401  # it puts ECharts in the import map, for our own charts
from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement

STATIC = Path(__file__).parent.parent / "static"
UPLOAD_BYTES = 64 * 2**20

Element = TypeVar("Element", bound=ui.element)
Cell = str | Callable[[], object]  # text, or what builds the cell's content


class Front(ui.element, component=STATIC / "front.js"):
    pass


class Curve(ui.element, component=STATIC / "curve.js"):
    pass


class Gantt(ui.element, component=STATIC / "gantt.js"):
    pass


class Dropzone(ui.element, component=STATIC / "dropzone.js"):
    pass


def given(element: Element, **props: Any) -> Element:
    """Unlike `element.props(text)`, this parses nothing. An underscore in a name stands for a hyphen."""
    element.props.update({name.replace("_", "-"): value for name, value in props.items()})
    return element


def box(classes: str = "", tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def text(words: str, classes: str = "", tag: str = "div") -> TextElement:
    return TextElement(tag=tag, text=words).classes(classes)


def icon(name: str, classes: str = "") -> None:
    ui.icon(f"o_{name}").classes(classes)


def button(words: str, on_click: Callable[[], object] | None, classes: str = "", symbol: str = "") -> ui.element:
    """With the class `bare` the symbol alone shows, and the words name it for screen readers."""
    with given(box(f"button {classes}", "button"), type="button") as element:
        if symbol:
            icon(symbol)
        given(element, aria_label=words, title=words) if "bare" in classes else text(words, tag="span")
    return element.on("click", on_click, args=[]) if on_click else element


def link(words: str, address: str, classes: str = "", **props: Any) -> TextElement:
    return given(text(words, classes, "a"), href=address, **props)


def select(label: str, options: dict[Any, str], value: Any, on_change: Callable[[Any], object]) -> ui.select:
    chooser = ui.select(options, label=label, value=value, on_change=lambda event: on_change(event.value))
    return chooser.props("outlined dense options-dense")


@contextmanager
def card(title: str, classes: str = "") -> Iterator[ui.element]:
    """Gives its head, for what belongs beside the title."""
    with box(f"card {classes}"):
        with box("head") as head:
            text(title, tag="h2")
        yield head


@contextmanager
def notice(title: str, kind: str = "info") -> Iterator[None]:
    with given(box(f"notice {kind}"), role="alert" if kind == "error" else "status"):
        icon({"error": "error", "warning": "warning_amber", "info": "info"}[kind])
        with box():
            text(title, tag="strong")
            yield


def figure(name: str, value: str, remark: str = "", mood: str = "", term: str = "") -> ui.element:
    """Returns the line of its name, for what belongs beside that."""
    with given(box("figure"), data_name=name, title=term):
        line = text(name, "name")
        text(value, "value")
        if remark:
            text(remark, f"remark {mood}")
    return line


def table(heads: Sequence[str], rows: Sequence[Sequence[Cell]], numbers: Sequence[int] = ()) -> None:
    """For a few rows. `numbers` are the columns that are set to the right."""
    with box("plain", "table"):
        with box(tag="thead"), box(tag="tr"):
            for column, head in enumerate(heads):
                text(head, "number" * (column in numbers), "th")
        with box(tag="tbody"):
            for row in rows:
                with box(tag="tr"):
                    for column, cell in enumerate(row):
                        with text(cell if isinstance(cell, str) else "", "number" * (column in numbers), "td"):
                            if callable(cell):
                                cell()


def long_table(columns: dict[str, str], rows: list[dict[str, Any]], numbers: Sequence[str] = ()) -> ui.table:
    """For any number of rows, of which only those in view are drawn. A row's `x_order` sorts its column `x`."""

    def column(name: str, label: str) -> dict[str, Any]:
        order = (
            {":sort": f"(a, b, x, y) => x.{name}_order - y.{name}_order"} if rows and f"{name}_order" in rows[0] else {}
        )
        align = "right" if name in numbers else "left"
        return {"name": name, "field": name, "label": label, "sortable": True, "align": align, **order}

    numbered = [row | {"key": number} for number, row in enumerate(rows)]
    grid = ui.table(columns=[column(*item) for item in columns.items()], rows=numbered, row_key="key")
    return grid.props("flat dense virtual-scroll hide-pagination").classes("long")
