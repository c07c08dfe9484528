"""`sheetshop export`"""

import argparse
import os
import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from pathlib import Path

from sheetshop_cli.arguments.papers import FORMATS, USUAL_FORMATS
from sheetshop_cli.arguments.service import USUAL_SERVER
from sheetshop_cli.exits import BAD_INPUT, INFEASIBLE, SOLVED, CommandError
from sheetshop_cli.inputs.plans import plan_of_files, plan_of_run, say
from sheetshop_cli.output.folders import replace_files
from sheetshop_cli.output.results import summary
from sheetshop_cli.signals import stop_as_interrupt
from sheetshop_papers import (
    Plan,
    change_list,
    machine_lists,
    order_list,
    person_lists,
    report,
    steel_list,
    supplier_list,
    tasks_csv,
    travellers,
    workbook,
)
from sheetshop_papers.contents.overview import AREA_ONLY, is_nested
from sheetshop_papers.documents.layout_files import FILE_NAME, layout_files
from sheetshop_papers.text import listed, visible
from sheetshop_papers.words import counted
from sheetshop_system import is_same_file

# The layouts are in a folder for each of their formats.
PAPERS: dict[str, tuple[str, Callable[[Plan, argparse.Namespace], bytes]]] = {
    "xlsx": ("plan.xlsx", lambda plan, _: workbook(plan)),
    "csv": ("tasks.csv", lambda plan, _: tasks_csv(plan)),
    "html": ("report.html", lambda plan, _: report(plan).encode()),
    "today": ("today.html", lambda plan, flags: machine_lists(plan, flags.machine, flags.now).encode()),
    "travellers": ("travellers.html", lambda plan, flags: travellers(plan, flags.job).encode()),
    "changes": ("changes.html", lambda plan, _: change_list(plan).encode()),
    "steel": ("steel.html", lambda plan, flags: steel_list(plan, flags.now).encode()),
    "people": ("people.html", lambda plan, flags: person_lists(plan, flags.person, flags.now).encode()),
    "suppliers": ("suppliers.html", lambda plan, flags: supplier_list(plan, flags.now).encode()),
    "orders": ("orders.html", lambda plan, _: order_list(plan).encode()),
}


def run(arguments: argparse.Namespace) -> int:
    folder, formats = arguments.out, [name for name in FORMATS if name in (arguments.format or USUAL_FORMATS)]
    _check_flags(arguments, formats)
    old = _earlier(folder, formats)
    _check_room(arguments, old)
    if is_stored := arguments.run or arguments.shop_id:
        arguments.server = arguments.server or USUAL_SERVER
    plan = plan_of_run(arguments) if is_stored else plan_of_files(arguments)
    for noun, wanted, known in (
        ("machine", arguments.machine, plan.machines),
        ("job", arguments.job, plan.jobs),
        ("person", arguments.person, plan.resources),
    ):
        if unknown := [repr(name) for name in wanted or () if name not in known]:
            raise CommandError(f"error: --{noun}: the plan has no {noun} {listed(unknown, 5)}", BAD_INPUT)
    if not arguments.now and (clock := datetime.now(UTC)).timestamp() < plan.end:
        arguments.now = clock
    if not plan.sheets and not PAPERS.keys() & formats:
        raise CommandError("error: the schedule has no sheets, so there are no layouts to write", BAD_INPUT)

    try:
        with stop_as_interrupt():  # so that it is undone
            replace_files(folder, _papers(plan, formats, arguments), old)
    except OSError as error:
        place = error.filename if error.filename and ".unfinished-" not in str(error.filename) else folder
        raise CommandError(f"{place}: cannot be written: {error.strerror}. Nothing was changed.") from None
    _tell(plan, folder, formats)
    return INFEASIBLE if plan.schedule.violations else SOLVED


def _check_flags(arguments: argparse.Namespace, formats: list[str]) -> None:
    needed = (arguments.problem, arguments.schedule)
    optional = (arguments.shop, arguments.parts, arguments.drawings)
    sources = [any(needed + optional), bool(arguments.run), bool(arguments.shop_id)]
    for is_wrong, cause in (
        (
            sum(sources) != 1 or sources[0] != all(needed),
            "give either a PROBLEM and a SCHEDULE, or --run, or --shop-id",
        ),
        (arguments.revision and not arguments.shop_id, "--revision needs --shop-id"),
        (
            arguments.schedule_id and arguments.shop_id,
            "a shop's release names its schedule, so leave out --schedule-id",
        ),
        (arguments.machine and "today" not in formats, "--machine needs --format today"),
        (arguments.person and "people" not in formats, "--person needs --format people"),
        (arguments.job and "travellers" not in formats, "--job needs --format travellers"),
    ):
        if is_wrong:
            raise CommandError(f"error: {cause}", BAD_INPUT)


def _earlier(folder: Path, formats: list[str]) -> list[Path]:
    """The files that an export in these formats has left. All its layouts count, lest a stale one be cut."""
    paths = []
    for name in formats:
        if name in PAPERS:
            paths.append(folder / PAPERS[name][0])
        elif os.path.isdir(folder / name):
            paths += sorted(path for path in (folder / name).glob(f"*.{name}") if re.fullmatch(FILE_NAME, path.stem))
    return [path for path in paths if os.path.isfile(path) or os.path.islink(path)]


def _check_room(arguments: argparse.Namespace, old: list[Path]) -> None:
    """Before the slow part."""
    folder = arguments.out
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise CommandError(f"{folder}: is not a folder; --out names the folder for the papers", BAD_INPUT)
    inputs = [path for path in vars(arguments).values() if isinstance(path, Path)]
    if clash := [path for path in old if any(is_same_file(path, one) for one in inputs)]:
        raise CommandError(f"{clash[0]}: is an input, and a paper has its name; give another --out", BAD_INPUT)
    if old and not arguments.overwrite:
        raise CommandError(
            f"{folder}: already holds {_names(old, folder)}; give another --out, or --overwrite", BAD_INPUT
        )


def _names(paths: list[Path], folder: Path) -> str:
    return listed([str(path.relative_to(folder)) for path in paths], 3)


def _papers(plan: Plan, formats: list[str], arguments: argparse.Namespace) -> Iterator[tuple[str, bytes]]:
    for name in formats:
        if name in PAPERS:
            file_name, write = PAPERS[name]
            yield file_name, write(plan, arguments)
        else:
            yield from ((f"{name}/{file_name}", content) for file_name, content in layout_files(plan, name))


def _tell(plan: Plan, folder: Path, formats: list[str]) -> None:
    print(visible(f"{plan.name}: {summary(plan.metrics)}"))
    for name in formats:
        if name in PAPERS:
            print(folder / PAPERS[name][0])
        elif plan.sheets:
            print(f"{folder / name}{os.sep} ({counted(len(plan.sheets), 'sheet')})")
    if plan.sheets and not is_nested(plan) and set(formats) - PAPERS.keys():
        say(f"note: {AREA_ONLY}")
    if others := _earlier(folder, [name for name in FORMATS if name not in formats]):
        say(f"warning: {folder} also holds {_names(others, folder)} from an earlier export")
    if plan.warning:
        say(f"warning: {plan.warning}. The papers say so.")
