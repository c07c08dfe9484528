"""The steel that is not in the shop yet: what to order, and by when each delivery must be there."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from sheetshop.v1.problem_pb2 import SheetType
from sheetshop_papers.contents.sheet_lists import KIND_OF_STACK, Stack, first_start, stack_key, stack_kilograms
from sheetshop_papers.contents.table import Column, Kind, Table, table
from sheetshop_papers.plan.entries import PlannedSheet
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import size

TIGHT = 3600  # seconds to spare, under which a delivery is marked


class Source(NamedTuple):
    """A type's stock, one of its deliveries, or what neither gives."""

    kind: SheetType
    time: int | None  # of a delivery
    sheets_there: float  # infinite for what is still to be ordered
    taken: Stack


def is_planned(plan: Plan) -> bool:
    """Whether the problem speaks of buying steel at all. If not, the list of material says it all."""
    return plan.has_prices or any(kind.deliveries for kind in plan.problem.sheet_types)


def _start(plan: Plan, sheet: PlannedSheet) -> int:
    return sheet.first.start if sheet.first else plan.start


def _sources(plan: Plan) -> Iterator[Source]:
    """The sheets that are cut first are those that are there first. One that has been started is not in stock."""
    used = defaultdict(list)
    for sheet in sorted(plan.sheets.values(), key=lambda sheet: _start(plan, sheet)):
        if not sheet.has_started:
            used[sheet.kind.id].append(sheet)
    for kind in plan.problem.sheet_types:
        deliveries, sheets = sorted((one.time.seconds, one.count) for one in kind.deliveries), used[kind.id]
        for time, count in [(None, kind.stock), *deliveries]:
            yield Source(kind, time, count, sheets[:count])
            sheets = sheets[count:]
        yield Source(kind, None, math.inf, sheets)


def to_order(plan: Plan) -> Table:
    """A row for each kind of sheet and each day on which some are cut."""
    stacks: dict[tuple[date, tuple[str, float, str]], Stack] = defaultdict(list)
    for source in _sources(plan):
        for sheet in source.taken if source.sheets_there == math.inf else ():
            stacks[plan.local(_start(plan, sheet)).date(), stack_key(sheet)].append(sheet)

    def is_short(stack: Stack) -> bool:
        return stack[0].kind.HasField("stock") or bool(stack[0].kind.deliveries)

    columns: list[Column[Stack]] = [
        *KIND_OF_STACK,
        Column("Needed by", Kind.TIME, lambda stack: first_start(plan, stack), optional=True),
        Column("Sheets", Kind.COUNT, len, summed=True),
        Column("Weight", Kind.MASS, stack_kilograms, summed=True),
        Column(plan.in_money("Cost"), Kind.MONEY, lambda stack: sum(s.price for s in stack), True, summed=True),
        Column("Note", Kind.TEXT, lambda stack: "beyond stock and deliveries" * is_short(stack), optional=True),
    ]
    about = "Sheets that no stated stock or delivery covers, by the day on which they are cut. Take off what you have."
    about = about if stacks else "Stock and deliveries cover every sheet."
    ordered = sorted(stacks.values(), key=lambda stack: _start(plan, stack[0]))
    return table("Steel to order", about, ordered, columns, mark=is_short)


def deliveries(plan: Plan) -> Table:
    """Those that are still to come."""
    coming = sorted((one for one in _sources(plan) if (one.time or 0) > plan.start), key=lambda one: one.time or 0)

    def spare(one: Source) -> int | None:
        return _start(plan, one.taken[0]) - (one.time or 0) if one.taken else None

    def note(one: Source) -> str:
        if (seconds := spare(one)) is None:
            return "this plan does not need it"
        return "it comes too late" if seconds < 0 else "" if seconds else "the plan waits for it"

    columns: list[Column[Source]] = [
        Column("Sheet type", Kind.NAME, lambda one: one.kind.id),
        Column("Size", Kind.NAME, lambda one: size(one.kind.length_mm, one.kind.width_mm)),
        Column("Expected", Kind.TIME, lambda one: plan.local(one.time or 0)),
        Column("Sheets", Kind.COUNT, lambda one: one.sheets_there),
        Column("Needed by", Kind.TIME, lambda one: first_start(plan, one.taken)),
        Column("Sheets needed", Kind.COUNT, lambda one: len(one.taken)),
        Column("To spare", Kind.DURATION, lambda one: max(0, spare(one) or 0) if one.taken else None),
        Column("Note", Kind.TEXT, note, optional=True),
    ]
    about = "Steel that is on its way. If it comes after the time that it is needed by, plan again."
    return table("Deliveries", about, coming, columns, mark=lambda one: one.taken and (spare(one) or 0) < TIGHT)
