"""Taking the planner's files, and saying what is wrong with them."""

from collections.abc import Callable
from datetime import datetime

from nicegui import ui

from sheetshop_papers.words import counted
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.intake import Intake
from sheetshop_ui.widgets.elements import UPLOAD_BYTES, Dropzone, box, button, given, long_table, notice, text

TABLES, SHOPS = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods", ".yaml,.yml,.json"
DRAWINGS = ".dxf"
ROWS_SHOWN = 1_000
NOTES_SHOWN = 200
FILES_SHOWN = 15

Take = Callable[[list[str]], object]  # gets the keys of uploads


def dropzone(label: str, accept: str, take: Take, multiple: bool = False) -> ui.element:
    zone = given(Dropzone(), label=label, accept=accept, multiple=multiple, most_bytes=UPLOAD_BYTES)
    zone.on("refused", lambda event: ui.notify(event.args, type="negative", close_button="Close", timeout=20_000))
    return zone.on("stored", lambda event: take(event.args["keys"]))


def earlier_files(desk: Desk, take: Take) -> None:
    def fill() -> None:
        with menu.clear():
            for key, path in list(desk.folder.uploads().items())[:FILES_SHOWN]:
                kept = datetime.fromtimestamp(path.stat().st_mtime)
                with ui.menu_item(on_click=lambda key=key: take([key])):
                    text(path.name, "grow clip")
                    text(f"{kept:%a} {kept.day} {kept:%b %H:%M}", "muted")
            if not menu.default_slot.children:
                ui.menu_item("There are none yet.")

    with button("Earlier files", None, "quiet", "history"):
        menu = ui.menu().classes("menu").on("before-show", fill, args=[])
    fill()


def faults(intake: Intake) -> None:
    shown = intake.errors[:ROWS_SHOWN]
    with notice(f"{counted(intake.error_count, 'error')} to mend before planning", "error"):
        text("Mend the file and drop it in again.")
        if intake.error_count > len(shown):
            text(f"These are the first {len(shown):,}.")
    rows = [
        {
            "file": " · ".join(filter(None, (fault.file, fault.sheet))),
            "row": fault.row or "",
            "column": fault.column or "",
            "message": fault.message,
        }
        for fault in shown
    ]
    columns = {"file": "File and sheet", "row": "Row", "column": "Column", "message": "What is wrong"}
    long_table(columns, rows, ["row"]).props("wrap-cells").classes("faults")
    notes(intake.notes)


def show_pictures(grid: ui.table) -> None:
    """Its column `picture` has the sources of images."""
    grid.add_slot("body-cell-picture", '<td><img v-if="props.value" class="thumb" :src="props.value" alt="" /></td>')


def notes(words: list[str], title: str = "Good to know") -> None:
    if words:
        with notice(title), box("scroll", "ul"):
            for note in words[:NOTES_SHOWN]:
                text(note, tag="li")
            if len(words) > NOTES_SHOWN:
                text(f"… and {len(words) - NOTES_SHOWN:,} more", tag="li")
