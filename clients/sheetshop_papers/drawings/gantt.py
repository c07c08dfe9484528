"""A Gantt chart for paper. It cannot be zoomed, so it is cut into bands on which a usual task can be read."""

import itertools
from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from markupsafe import Markup

from sheetshop_papers.drawings.markup import LETTER, render
from sheetshop_papers.hours import DAY, Span, merged
from sheetshop_papers.plan.entries import PlannedMachine, PlannedTask
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import clock, day, visible, when

HOUR = 3600
LEFT, WIDE, BAR_HEIGHT, FONT = 96, 930, 36, 7  # on a canvas that is 1040 wide
TICKS = 12  # to a band
STEPS = (60, 120, 300, 600, 900, 1200, 1800, HOUR, 2 * HOUR, 4 * HOUR, 6 * HOUR, 12 * HOUR)
USUAL_BAR = 9  # the width that three tasks in four should have
MOST_BANDS = 60
LONG_NIGHT, DAYS_APART = 12 * HOUR, 10  # with such nights, so many days get a band each
MACHINES_TOGETHER = 13  # as many as fit a page


class Bar(NamedTuple):
    x: float
    width: float
    setup: float  # the width of its first part
    style: str
    label: str
    upright: bool


class Row(NamedTuple):
    machine: str
    closed: list[tuple[float, float]]
    bars: list[Bar]


def bands(plan: Plan) -> list[Markup]:
    """Stretches in which no machine of the shop works are left out between bands."""
    spans = [
        (max(start, plan.start), end)
        for task in [task for machine in plan.own_machines for task in machine.tasks] or plan.tasks
        for start, end in task.spans
        if end > max(start, plan.start)
    ]
    if not spans:
        return []
    machines, drawn = [machine for machine in plan.machines.values() if machine.tasks], []
    for ticks in _windows(plan, spans):
        rows = [_row(plan, machine, ticks[0], ticks[-1]) for machine in machines]
        rows = rows if len(rows) <= MACHINES_TOGETHER else [row for row in rows if row.bars]
        marks = [(_x(tick, ticks[0], ticks[-1]), _tick_label(plan.local(tick))) for tick in ticks]
        caption = f"{when(plan.local(ticks[0]))} to {when(plan.local(ticks[-1]))}"
        for first in range(0, len(rows), MACHINES_TOGETHER):
            together = rows[first : first + MACHINES_TOGETHER]
            drawn.append(render("gantt.svg", caption=caption, ticks=marks, rows=together, high=BAR_HEIGHT, font=FONT))
    return drawn


def _windows(plan: Plan, spans: list[Span]) -> list[list[int]]:
    """Each band's ticks, on the coarsest scale that shows a usual task, or the finest that the pages allow."""
    busy, usual = merged(spans), sorted(end - start for start, end in spans)[len(spans) // 4]
    has_nights = any(later[0] - one[1] >= LONG_NIGHT for one, later in itertools.pairwise(busy))
    steps = itertools.chain(STEPS, (DAY * 2**power for power in itertools.count()))
    for step, coarser in itertools.pairwise(steps):
        windows = list(itertools.islice(_cover(plan, busy, step), MOST_BANDS + 1))
        if has_nights and coarser * TICKS == DAY and len(windows) <= DAYS_APART:
            return windows
        if len(windows) == 1 or (len(windows) <= MOST_BANDS and usual / (coarser * TICKS) * WIDE < USUAL_BAR):
            return windows
    raise AssertionError("the steps never end")


def _cover(plan: Plan, busy: list[Span], step: int) -> Iterator[list[int]]:
    def on_the_clock(instant: int) -> int:
        moment = plan.local(instant)
        past = (moment.hour * HOUR + moment.minute * 60 + moment.second) % min(step, DAY)
        return instant - past if step <= HOUR else int((moment - timedelta(seconds=past)).timestamp())

    slack = HOUR if step > HOUR else 0  # for the night that summer time makes longer
    covered = busy[0][0]
    while covered < busy[-1][1]:
        next_work = busy[bisect_right(busy, covered, key=lambda span: span[1])][0]
        ticks = [on_the_clock(max(covered, next_work))]
        for _ in range(TICKS):
            ticks.append(max(on_the_clock(ticks[-1] + step + slack), ticks[-1] + step // 2))
        yield ticks
        covered = ticks[-1]


def _tick_label(moment: datetime) -> str:
    return clock(moment) if moment.hour or moment.minute else day(moment, year=False)


def _x(instant: int, start: int, end: int) -> float:
    return round(LEFT + WIDE * (min(max(instant, start), end) - start) / (end - start), 1)


def _row(plan: Plan, machine: PlannedMachine, start: int, end: int) -> Row:
    def placed(begins: int, ends: int) -> tuple[float, float]:
        return _x(begins, start, end), _x(ends, start, end) - _x(begins, start, end)

    bars, tasks = [], [task for task in machine.tasks if task.start < end and task.end > max(start, plan.start)]
    if machine.is_outside:  # its tasks overlap
        for begins, ends in itertools.pairwise(sorted({time for task in tasks for time in (task.start, task.end)})):
            if (out := [task for task in tasks if task.start <= begins < task.end]) and begins < end and ends > start:
                first = next((task for task in out if task.late_jobs), out[0])
                bars.append(_bar(first, *placed(begins, ends), 0, f"{len(out):,} jobs" * (len(out) > 1)))
        tasks = []
    for task in tasks:
        setup_left = task.setup_seconds
        for begins, ends in task.spans:
            setup = min(setup_left, ends - begins)
            setup_left -= setup
            if begins < end and ends > start:
                bars.append(_bar(task, *placed(begins, ends), placed(begins, begins + setup)[1]))
    return Row(machine.id, [placed(*span) for span in machine.hours.closed(start, end)], bars)


def _bar(task: PlannedTask, x: float, width: float, setup: float, name: str = "") -> Bar:
    name, letter = visible(name or task.task.sheet_id or task.task.job_id), LETTER * FONT
    upright = len(name) * letter > width - 1 and width < BAR_HEIGHT
    room = int((max(BAR_HEIGHT, width) - 1) / letter)
    label = name if len(name) <= room else f"…{name[1 - room :]}"  # orders differ at the end
    style = ("late" if task.late_jobs else "work") + ("" if task.status == "planned" else " fixed")
    return Bar(x, width, setup, style, label if width >= FONT else "", upright)
