"""The lists of sheets: what to fetch, and what to cut from each."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from sheetshop_papers.contents.table import Column, Kind, Table, table
from sheetshop_papers.plan.entries import PlannedJob, PlannedSheet
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import listed, number, size
from sheetshop_papers.words import counted, labels_line

SHEETS_NAMED = 40
Stack = list[PlannedSheet]  # of one material, thickness and type


class Line(NamedTuple):
    sheet: PlannedSheet
    job: PlannedJob
    parts: int


def part_size(planned: PlannedJob) -> str:
    return size(*planned.sides) if planned.sides[0] else f"{number(planned.part_area_mm2)} mm²"


def lot_note(job: PlannedJob, parts: int) -> str:
    cut = job.job.operations[0].done_quantity
    notes = [f"{parts:,} of {job.quantity:,}"] * (parts != job.quantity)
    notes += [f"on {counted(len(job.sheet_ids), 'sheet')}"] * (len(job.sheet_ids) > 1)
    notes += [f"{cut:,} already cut"] * bool(cut)
    return ", ".join(notes + ["grain locked"] * job.job.grain_locked)


def first_start(plan: Plan, sheets: list[PlannedSheet]) -> datetime | None:
    starts = [sheet.first.start for sheet in sheets if sheet.first]
    return plan.local(min(starts)) if starts and plan.is_timed else None


def stack_key(sheet: PlannedSheet) -> tuple[str, float, str]:
    return sheet.lots[0][0].job.material, sheet.lots[0][0].job.thickness_mm, sheet.kind.id


def _stacks(sheets: Iterable[PlannedSheet]) -> list[Stack]:
    stacks: dict[tuple[str, float, str], Stack] = defaultdict(list)
    for sheet in sheets:
        stacks[stack_key(sheet)].append(sheet)
    return [stacks[key] for key in sorted(stacks)]


def stack_kilograms(stack: Stack) -> float:
    return sum(sheet.kilograms for sheet in stack)


KIND_OF_STACK: list[Column[Stack]] = [
    Column("Material", Kind.NAME, lambda stack: stack[0].lots[0][0].job.material),
    Column("Thickness, mm", Kind.NUMBER, lambda stack: stack[0].lots[0][0].job.thickness_mm),
    Column("Sheet type", Kind.NAME, lambda stack: stack[0].kind.id),
    Column("Size", Kind.NAME, lambda stack: size(stack[0].kind.length_mm, stack[0].kind.width_mm)),
]


def to_fetch(plan: Plan, sheets: list[PlannedSheet], title: str, about: str) -> Table:
    """The stack that is needed first stands first."""

    def machines(stack: Stack) -> str:
        return ", ".join(dict.fromkeys(sheet.first.task.machine_id for sheet in stack if sheet.first))

    columns: list[Column[Stack]] = [
        *KIND_OF_STACK,
        Column("Sheets", Kind.COUNT, len, summed=True),
        Column("Weight", Kind.MASS, stack_kilograms, summed=True),
        Column("First needed", Kind.TIME, lambda stack: first_start(plan, stack), optional=True),
        Column("At", Kind.LIST, machines),
        Column("For sheets", Kind.LIST, lambda stack: listed([one.sheet.id for one in stack], SHEETS_NAMED)),
    ]
    stacks = sorted(_stacks(sheets), key=lambda stack: stack[0].first.start if stack[0].first else 0)
    return table(title, about, stacks, columns)


def material(plan: Plan) -> Table:
    stacks = _stacks(plan.sheets.values())

    def waiting(stack: Stack) -> Stack:
        return [sheet for sheet in stack if not sheet.has_started]

    def area(stack: Stack) -> float:
        return sum(sheet.area_m2 for sheet in stack)

    def used(stack: Stack) -> float:
        return sum(sheet.parts_m2 for sheet in stack)

    def stock(stack: Stack) -> int | None:
        return stack[0].kind.stock if stack[0].kind.HasField("stock") or stack[0].kind.deliveries else None

    limited = any(stock(stack) is not None for stack in stacks)
    columns: list[Column[Stack]] = [
        *KIND_OF_STACK,
        Column("Sheets to fetch", Kind.COUNT, lambda stack: len(waiting(stack)), summed=True),
        Column("Started", Kind.COUNT, lambda stack: len(stack) - len(waiting(stack)), optional=True, summed=True),
        Column("Stock of the type", Kind.COUNT, stock, optional=not limited),
        Column(
            "In deliveries", Kind.COUNT, lambda stack: sum(one.count for one in stack[0].kind.deliveries) or None, True
        ),
        Column("First needed", Kind.TIME, lambda stack: first_start(plan, waiting(stack)), optional=True),
        Column("Weight", Kind.MASS, stack_kilograms, summed=True),
        Column("Area", Kind.AREA, area, summed=True),
        Column("Waste", Kind.AREA, lambda stack: area(stack) - used(stack), summed=True),
        Column("Used", Kind.SHARE, lambda stack: used(stack) / area(stack)),
        Column(plan.in_money("Cost"), Kind.MONEY, lambda stack: sum(s.price for s in stack), True, summed=True),
    ]
    about = "Sheets by material, thickness and type."
    return table("Material", about, stacks, columns)


def sheets(plan: Plan) -> Table:
    used = {name: sheet.parts_m2 / sheet.area_m2 for name, sheet in plan.sheets.items()}

    def offcut(line: Line) -> str:
        piece = line.sheet.sheet.reusable
        return size(piece.length_mm, piece.width_mm) if piece.length_mm and piece.width_mm else ""

    columns: list[Column[Line]] = [
        Column("Sheet", Kind.NAME, lambda line: line.sheet.sheet.id),
        Column("Material", Kind.NAME, lambda line: line.sheet.material),
        Column("Sheet type", Kind.NAME, lambda line: line.sheet.kind.id),
        Column("Start", Kind.TIME, lambda line: first_start(plan, [line.sheet]), optional=True),
        Column("Sheet used", Kind.SHARE, lambda line: used[line.sheet.sheet.id]),
        Column("Largest offcut", Kind.NAME, offcut, optional=True),
        Column("Job", Kind.NAME, lambda line: line.job.job.id),
        Column("For", Kind.TEXT, lambda line: labels_line(line.job.job.labels), optional=True),
        Column("Parts", Kind.COUNT, lambda line: line.parts),
        Column("Part size", Kind.NAME, lambda line: part_size(line.job)),
        Column("Drawing", Kind.NAME, lambda line: line.job.job.shape_id, optional=True),
        Column("Note", Kind.TEXT, lambda line: lot_note(line.job, line.parts), optional=True),
    ]
    lines = (Line(sheet, job, parts) for sheet in plan.sheets.values() for job, parts in sheet.lots)
    return table("Sheets", "A row for each job on each sheet, in the order of cutting.", lines, columns)
