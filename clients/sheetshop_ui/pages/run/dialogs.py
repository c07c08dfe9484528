"""Ask for an entry: a due date, a pin, a count, a breakdown or overtime. And for the page's time."""

from itertools import pairwise

from nicegui import ui

from sheetshop.v1.problem_pb2 import Job, Machine, Problem, Resource
from sheetshop_papers.text import listed
from sheetshop_papers.words import counted
from sheetshop_ui.pages.run.board import Board
from sheetshop_ui.plans.entries import Absent, Count, Down, Due, Overtime, Pin
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.hours import hours_away, machines_of
from sheetshop_ui.plans.open_plan import step_of, subject_of
from sheetshop_ui.plans.progress import after_scrap
from sheetshop_ui.plans.steel import enter_deliveries, made_late
from sheetshop_ui.plans.timing import machines_for
from sheetshop_ui.widgets.elements import box, select, text
from sheetshop_ui.widgets.forms import Submit, ask, count_field, count_in, time_field

HOUR = 3600


def ask_due(board: Board, job: Job) -> None:
    def fields() -> Submit:
        due = board.edited.due(job.id)
        field = time_field("Due", board.local_time, board.now if due is None else due).props("autofocus")
        never = ui.checkbox("No due date: it is never late", on_change=lambda event: field.set_enabled(not event.value))
        shown = field.value

        async def submit() -> None:
            new = None if never.value else board.local_time.read(field.value or "")
            if not (due is None if new is None else due is not None and field.value == shown):
                await board.enter_if_sound(Due(job.id, new))

        return submit

    ask(f"Due date of {job.id}", "Change", fields)


def ask_pin(board: Board, number: int) -> None:
    plan, task, slot, timing = board.plan, board.edited.task(number), board.edited.slots[number], board.edited.timing

    def fields() -> Submit:
        text("Every new plan keeps a pinned task where it is. Pin it as planned, or give another place.", "muted")
        machine = select("Machine", {name: name for name in machines_for(plan, task)}, slot.machine, lambda _: None)
        crew = [
            select(f"For {need.skill}", {one: one for one in plan.able(need.skill)}, name, lambda _: None)
            for name, need in zip(slot.crew, plan.needs(number), strict=False)
        ]
        start = time_field("Start", board.local_time, slot.start).props("autofocus")
        shown = start.value
        if task.sheet_id:
            text("The sheet keeps its parts and its layout too.", "muted")

        async def submit() -> None:
            instant = slot.start if start.value == shown else board.local_time.read(start.value or "")
            if instant < board.now:
                raise RefusedError(f"Nothing can start before {board.local_time.moment(board.now)}.")
            place, names = slot, tuple(field.value for field in crew)
            if (machine.value, instant, names) != (slot.machine, slot.start, slot.crew):
                place = timing.slot(number, machine.value, instant, timing.longest_setup(number, machine.value), names)
            await board.enter_if_sound(Pin(step_of(task), plan.origin, *place[:3], names))

        return submit

    ask(f"Pin {subject_of(step_of(task))} at {plan.centers[task.machine_id].id}", "Pin the task", fields)


def ask_count(board: Board, job: Job) -> None:
    assert board.day
    quantity, centers = job.quantity or 1, [operation.work_center_id for operation in job.operations]
    expected = [*board.day.progress.expected(job.id), *[0] * len(centers)]

    def fields() -> Submit:
        text(f"How many good parts of the {quantity:,} are through each step?", "muted")
        with box("pair"):
            counts = [count_field(f"Through {name}", expected[index]) for index, name in enumerate(centers)]
        text("Scrapped parts are taken off those counts, and made again.", "muted")
        with box("pair"):
            scrap = count_field("Scrapped parts", 0)
            last = max((index for index in range(len(centers)) if expected[index]), default=0)
            after = select("They were through", dict(enumerate(centers)), last, lambda _: None)

        async def submit() -> None:
            done, scrapped = [count_in(field, most=quantity) for field in counts], count_in(scrap, most=quantity)
            for index, (before, later) in enumerate(pairwise(done)):
                if later > before:
                    raise RefusedError(f"More parts cannot be through {centers[index + 1]} than {centers[index]}.")
            if scrapped > (there := done[after.value] - [*done, 0][after.value + 1]):
                raise RefusedError(
                    f"By these counts, {centers[after.value]} is the last step of {counted(there, 'part')}."
                )
            await board.enter_if_sound(Count(job.id, tuple(after_scrap(done, after.value, scrapped)), scrapped))

        return submit

    ask(f"Count or scrap of {job.id}", "Enter it", fields)


def _span(board: Board, start: ui.input, end: ui.input) -> tuple[int, int]:
    first, last = (board.local_time.read(field.value or "") for field in (start, end))
    if last <= first:
        raise RefusedError("The end must be after the start.")
    return first, last


def ask_down(board: Board) -> None:
    def fields() -> Submit:
        names = list(board.plan.centers)
        machine = select("Machine", {name: name for name in names}, None, lambda _: None)
        start = time_field("Down from", board.local_time, board.now)
        end = time_field("Expected back", board.local_time, board.now + 4 * HOUR)
        text("If it is back sooner, you can say so then.", "muted")

        async def submit() -> None:
            if not machine.value:
                raise RefusedError("Choose the machine.")
            await board.enter_if_sound(Down(machine.value, *_span(board, start, end)))

        return submit

    ask("A machine is down", "Enter it", fields)


def ask_absent(board: Board) -> None:
    def fields() -> Submit:
        plan = board.plan
        names = {name: f"{name}, all {count:,}" if count > 1 else name for name, count in plan.counts.items()}
        who = select("Person or tool", names, None, lambda _: None)
        midnight = board.local_time.next_midnight(board.now)
        start = time_field("Away from", board.local_time, board.now)
        end = time_field("Expected back", board.local_time, midnight)
        text("If they are back sooner, you can say so then.", "muted")

        async def submit() -> None:
            if not who.value:
                raise RefusedError("Choose the person or tool.")
            await board.enter_if_sound(Absent(who.value, *_span(board, start, end)))

        return submit

    ask("Somebody is absent", "Enter it", fields)


def deliveries(board: Board) -> list[tuple[int, str, int]]:
    """The time, sheet type and count of each that was still to come when the plan began."""
    intake = board.day and board.day.intake
    shop = Problem(sheet_types=(intake.problem if intake and intake.problem else board.problem).sheet_types)
    enter_deliveries(shop, board.day.entries.values() if board.day else ())
    found = ((one.time.seconds, kind.id, one.count) for kind in shop.sheet_types for one in kind.deliveries)
    return sorted(one for one in found if one[0] >= board.local_time.start)


def ask_late_steel(board: Board) -> None:
    awaited, moment = deliveries(board), board.local_time.moment

    def fields() -> Submit:
        def a_day_later(place: int) -> int:
            return max(awaited[place][0], board.now) + 24 * HOUR

        options = {
            place: f"{count:,} × {kind}, due {moment(time)}" for place, (time, kind, count) in enumerate(awaited)
        }
        which = select(
            "Delivery", options, 0, lambda place: comes.set_value(board.local_time.typed(a_day_later(place)))
        )
        comes = time_field("Now expected", board.local_time, a_day_later(0))
        text("If it has not come at all yet, its sheets are taken not to have been cut.", "muted")

        async def submit() -> None:
            assert board.day
            (promised, kind, count), instant = awaited[which.value], board.local_time.read(comes.value or "")
            if instant == promised:
                raise RefusedError("That is when it was due.")
            await board.enter_if_sound(made_late(board.day.entries.values(), kind, count, promised, instant))

        return submit

    ask("A delivery is late", "Enter it", fields)


def working_shifts(board: Board) -> list[Machine | Resource]:
    """The shop's own machines and people that have working hours."""
    machines = [one for name, one in machines_of(board.problem).items() if name not in board.plan.suppliers]
    owners: list[Machine | Resource] = [*machines, *board.problem.resources]
    return [owner for owner in owners if owner.calendar_id]


def ask_overtime(board: Board) -> None:
    crews: dict[str, list[str]] = {}
    for owner in working_shifts(board):
        crews.setdefault(owner.calendar_id, []).append(owner.id)

    def fields() -> Submit:
        options, first = {name: f"{name}: {listed(names, 3)}" for name, names in crews.items()}, next(iter(crews))
        calendar = select("Working hours of", options, first, lambda _: None)
        closed = hours_away(board.problem, Resource(calendar_id=first), board.now, board.now + 7 * 24 * HOUR)
        evening = next((shuts for shuts, opens in closed if opens - shuts > 2 * HOUR and shuts > board.now), board.now)
        start = time_field("From", board.local_time, evening)
        end = time_field("Until", board.local_time, evening + 2 * HOUR)
        if board.plan.resources and len(crews) > 1:
            text("A machine that needs somebody works overtime only if they do too.", "muted")
        return lambda: board.enter_if_sound(Overtime(calendar.value, *_span(board, start, end)))

    ask("Add overtime", "Enter it", fields)


def ask_time(board: Board) -> None:
    def fields() -> Submit:
        text(
            "To plan tomorrow morning this evening, or to try a day out, stop the page's clock at another time.",
            "muted",
        )
        field = time_field("Now", board.local_time, board.now).props("autofocus")
        real = ui.checkbox("Follow the real time", on_change=lambda event: field.set_enabled(not event.value))

        async def submit() -> None:
            board.desk.set_time = None if real.value else board.local_time.read(field.value or "")
            await board.refresh()

        return submit

    ask("The page's clock", "Set the clock", fields)
