"""The offer, in the daily round, to keep what is left of the sheets that have been cut."""

import asyncio
import contextlib
from functools import partial
from pathlib import Path

from nicegui import ui

from sheetshop_papers.text import size
from sheetshop_papers.words import counted
from sheetshop_tables import TableError
from sheetshop_tables.shop.changes import ChangedMeanwhileError
from sheetshop_ui.desk import remnants
from sheetshop_ui.desk.day import use_shop
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.widgets.elements import box, button, text
from sheetshop_ui.widgets.forms import Submit, ask


def offer(board: Board) -> None:
    assert board.day
    with contextlib.suppress(TableError):  # the orders' step tells of a shop file that cannot be read
        shop = board.day.shop_file(board.desk)
        # A plan of the example must not put its shop in the place of the planner's own.
        is_theirs = shop == board.desk.shop_file() or not board.desk.shop_file().exists()
        if shop and is_theirs and (found := remnants.on_the_floor(board.plan, board.day.progress.done, shop)):
            button(
                f"Keep {counted(len(found), 'remnant')} of the cut sheets", partial(_ask, board, found, shop), "link"
            )


def _ask(board: Board, found: list[remnants.Remnant], shop: Path) -> None:
    def fields() -> Submit:
        text("Tick those that are in the rack. They go into the shop file, and the next plan can use them.", "muted")
        with box("scroll choices"):
            ticks = [
                ui.checkbox(
                    f"{one.name}: {size(one.length, one.width)} of {one.material} {one.thickness:g} mm", value=True
                )
                for one in found
            ]

        async def submit() -> None:
            assert board.day
            if shop != board.desk.shop_file():  # the example's
                use_shop(board.desk, board.day.release, shop)
            try:
                for one in (one for one, tick in zip(found, ticks, strict=True) if tick.value):
                    await asyncio.to_thread(remnants.keep, one, board.desk.shop_file())
            except (TableError, ChangedMeanwhileError) as error:
                raise RefusedError(str(error)) from None
            await board.refresh()

        return submit

    ask("Keep remnants", "Keep them", fields, classes="wide")
