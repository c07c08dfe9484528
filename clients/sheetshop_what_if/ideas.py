"""Changes to a shop: one more person, tool or machine, a Saturday shift, and steel that is late."""

import contextlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import count

from sheetshop.v1.problem_pb2 import WORK_CENTER_MODE_OUTSIDE, Calendar, Machine, Problem, Resource, Shift, WorkCenter
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_papers.hours import DAY, WorkingHours, local
from sheetshop_papers.text import day, listed
from sheetshop_papers.words import counted

FRIDAY, SATURDAY = 5, 6
SHIFT = timedelta(hours=8)
NAMES_OFFERED = 10


class UnfitIdeaError(ValueError):
    """The shop has nothing that the idea could change. The message says why."""


@dataclass(frozen=True)
class Idea:
    words: str
    apply: Callable[[Problem], None]  # to a copy of the problem that the idea was made for
    can_harm: bool = False  # otherwise it only adds, and a worse plan is the search's bad luck

    def tried_on(self, problem: Problem) -> Problem:
        changed = Problem()
        changed.CopyFrom(problem)
        self.apply(changed)
        return changed


def own_centers(problem: Problem) -> list[WorkCenter]:
    return [center for center in problem.work_centers if center.mode != WORK_CENTER_MODE_OUTSIDE]


def one_more_machine(problem: Problem, name: str) -> Idea:
    """Like the machine of that name, or else like the first of that work centre."""
    models = {center.id: center.machines[0] for center in own_centers(problem) if center.machines}
    models |= {machine.id: machine for center in own_centers(problem) for machine in center.machines}
    if name not in models:
        raise _unknown("machine or work centre of its own", name, models)
    model = models[name]

    def apply(changed: Problem) -> None:
        taken = {machine.id for center in changed.work_centers for machine in center.machines}
        center = next(center for center in changed.work_centers if model in center.machines)
        extra = Machine()
        extra.CopyFrom(model)
        extra.id = _free_name(model.id, taken)
        extra.ClearField("closures")
        extra.ClearField("busy_until_time")
        center.machines.append(extra)
        for operation in (one for job in changed.jobs for one in job.operations if model.id in one.machine_durations):
            operation.machine_durations[extra.id].CopyFrom(operation.machine_durations[model.id])

    return Idea(f"One more machine like {model.id}", apply)


def one_more_resource(problem: Problem, name: str) -> Idea:
    """Like the person or tool of that name; or else with only that skill, and the hours of the first who has it."""
    named = {one.id: one for one in problem.resources}
    skilled = {skill: one for one in reversed(problem.resources) for skill in one.skills}
    if name not in named | skilled:
        raise _unknown("person, tool or skill", name, named | skilled)
    model = named.get(name) or skilled[name]

    def apply(changed: Problem) -> None:
        extra = _free_name(name, {one.id for one in changed.resources})
        skills = model.skills if name in named else [name]
        changed.resources.append(Resource(id=extra, skills=skills, calendar_id=model.calendar_id))

    return Idea(f"One more like {name}" if name in named else f"One more for {name}", apply)


def coming_saturday(now: int, zone: tzinfo) -> date:
    today = local(now, zone).date()
    return today + timedelta(days=(SATURDAY - today.isoweekday()) % 7)


def usual_hours(problem: Problem) -> tuple[time, time]:
    """Eight hours from when the first weekday shift begins."""
    starts = [shift.start for calendar in _own_calendars(problem) for shift in _weekday_shifts(calendar)]
    start = datetime.combine(date.min, time.fromisoformat(min(starts, default="06:00")))
    return start.time(), (start + SHIFT).time()


def saturday_shift(problem: Problem, now: int, zone: tzinfo, hours: tuple[time, time] | None = None) -> Idea:
    """On the coming Saturday. Whoever works at those hours on a weekday comes in, so the late shift stays at home."""
    (opens, closes), saturday = hours or usual_hours(problem), coming_saturday(now, zone)
    if datetime.combine(saturday, opens, zone).timestamp() < now:
        saturday += timedelta(days=7)
    start = int(datetime.combine(saturday, opens, zone).timestamp())
    end = int(datetime.combine(saturday + timedelta(days=closes <= opens), closes, zone).timestamp())
    if not (calendars := _own_calendars(problem)):
        raise UnfitIdeaError("The shop has no shifts, so it works on Saturdays already.")
    openings = {}
    for calendar in calendars:
        shifts = [Shift(days=range(1, 8), start=one.start, end=one.end) for one in _weekday_shifts(calendar)]
        spans = WorkingHours(Calendar(time_zone=calendar.time_zone, shifts=shifts)).open(start, end)
        before = WorkingHours(calendar)
        openings[calendar.id] = [span for span in spans if before.closed(*span)]
    words = f"{day(local(start, zone), year=False)}, {opens:%H:%M}–{closes:%H:%M}"
    if not any(openings.values()):
        raise UnfitIdeaError(f"A shift on {words} would add no working hours.")

    def apply(changed: Problem) -> None:
        for calendar in changed.calendars:
            for first, last in openings.get(calendar.id, ()):
                calendar.openings.add(start_time={"seconds": first}, end_time={"seconds": last})

    return Idea(f"A shift on {words}", apply)


def awaited_steel(problem: Problem, now: int) -> list[str]:
    """The sheet types with a delivery that is still to come."""
    return [kind.id for kind in problem.sheet_types if any(one.time.seconds >= now for one in kind.deliveries)]


def late_steel(problem: Problem, now: int, sheet_type_id: str = "", days: int = 1) -> Idea:
    """The deliveries that are still to come, of one sheet type or of all."""
    if not (awaited := awaited_steel(problem, now)):
        raise UnfitIdeaError("No delivery of steel is still to come.")
    if sheet_type_id and sheet_type_id not in awaited:
        raise _unknown("sheet type with a delivery to come", sheet_type_id, awaited)

    def apply(changed: Problem) -> None:
        for kind in (kind for kind in changed.sheet_types if sheet_type_id in ("", kind.id)):
            for delivery in (one for one in kind.deliveries if one.time.seconds >= now):
                delivery.time.seconds += days * DAY

    return Idea(
        f"{sheet_type_id or 'All steel'} comes {'a day' if days == 1 else counted(days, 'day')} late", apply, True
    )


def together(ideas: Sequence[Idea]) -> Idea:
    """A second machine may gain nothing until there is somebody to run it."""

    def apply(changed: Problem) -> None:
        for idea in ideas:
            idea.apply(changed)

    return Idea("All of these together", apply, any(idea.can_harm for idea in ideas))


def busiest_resource(plan: Schedule) -> str:
    """Empty if the plan needs none."""
    shares = {one.resource_id: one.busy_seconds / (one.busy_seconds + one.idle_seconds or 1) for one in plan.resources}
    return max(shares, key=shares.__getitem__, default="")


def usual_ideas(problem: Problem, plan: Schedule, now: int, zone: tzinfo) -> list[Idea]:
    """One of each kind that fits the shop, aimed at the plan's bottlenecks."""
    makers: list[Callable[[], Idea]] = [
        lambda: one_more_machine(problem, plan.bottleneck_work_center_id),
        lambda: one_more_resource(problem, busiest_resource(plan)),
        lambda: saturday_shift(problem, now, zone),
        lambda: late_steel(problem, now),
    ]
    ideas = []
    for make in makers:
        with contextlib.suppress(UnfitIdeaError):
            ideas.append(make())
    return ideas


def _own_calendars(problem: Problem) -> list[Calendar]:
    """A supplier does not open for us, unless it shares our calendar."""
    used = {machine.calendar_id for center in own_centers(problem) for machine in center.machines}
    used |= {one.calendar_id for one in problem.resources}
    return [calendar for calendar in problem.calendars if calendar.id in used]


def _weekday_shifts(calendar: Calendar) -> list[Shift]:
    return [shift for shift in calendar.shifts if any(one <= FRIDAY for one in shift.days)]


def _free_name(model: str, taken: Collection[str]) -> str:
    return next(name for number in count(1) if (name := f"{model[:100]} +{number}") not in taken)


def _unknown(what: str, name: str, known: Collection[str]) -> UnfitIdeaError:
    there_is = f" It has {listed(list(known), NAMES_OFFERED)}." if known else ""
    return UnfitIdeaError(f'The shop has no {what} named "{name}".{there_is}')
