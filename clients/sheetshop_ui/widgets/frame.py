"""What every page has: the bar at the top, and one way to say that something failed."""

from collections.abc import Iterator
from contextlib import contextmanager

import grpc
from nicegui import ui

from sheetshop_client import InvalidInputError, ServiceError, SheetshopError
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.widgets.elements import STATIC, box, given, link, text

FAULTS_SAID = 3
PLACES = (("Today", "/today"), ("New plan", "/new"), ("History", "/runs"), ("Shop", "/shop"))
FAILURES = (SheetshopError, RefusedError, OSError)


def frame(desk: Desk, title: str) -> tuple[ui.element, ui.element]:
    """Returns the free part of the bar, and the place for the page."""
    for sheet in sorted(STATIC.glob("*.css")):
        ui.add_head_html(f'<link rel="stylesheet" href="/static/{sheet.name}">')
    ui.colors(primary="#1f5fbf", negative="#a8380b")
    ui.page_title(f"{title} · sheetshop")
    with box("bar", "header"):
        given(box(tag="img"), src="/static/icon.svg", alt="")
        text("sheetshop", "brand")
        with box(tag="nav"):
            has_drawings = title == "Drawings" or bool(desk.folder.drawings_version())
            for words, address in (*PLACES, *[("Drawings", "/drawings")] * has_drawings):
                link(words, address, **({"aria_current": "page"} if words == title else {}))
        free = box("free")
    with given(box("banner"), role="status") as banner:
        ui.spinner(size="16px")
        text("First start: the search is being compiled, once, for about a minute. A run begins after that.")
    banner.visible = desk.is_compiling()
    ui.timer(0.5, lambda: banner.set_visibility(desk.is_compiling()))
    return free, box("page")


def cause(error: Exception) -> str:
    match error:
        case InvalidInputError():
            more = f" And {error.fault_count - FAULTS_SAID:,} more." if error.fault_count > FAULTS_SAID else ""
            return " ".join(f"{fault.description.rstrip('.')}." for fault in error.faults[:FAULTS_SAID]) + more
        case ServiceError(code=grpc.StatusCode.UNAVAILABLE):
            return f"The server is not available ({error.message}). Try again when it is back."
        case ServiceError():
            return f"The server says: {error.message}."
        case OSError():
            return f"{error.filename or 'The data folder'}: {error.strerror}."
    return str(error)


@contextmanager
def failures_shown() -> Iterator[None]:
    client = ui.context.client  # the element that was pressed may have gone by the time it fails
    try:
        yield
    except FAILURES as error:
        with client:
            ui.notify(cause(error), type="negative", multi_line=True, close_button="Close", timeout=20_000)
