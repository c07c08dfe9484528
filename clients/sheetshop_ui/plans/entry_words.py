"""Entries as the planner reads them back."""

from sheetshop_papers.words import counted
from sheetshop_ui.plans import entries
from sheetshop_ui.plans.local_time import LocalTime
from sheetshop_ui.plans.open_plan import subject_of


def in_words(entry: entries.Entry, time: LocalTime) -> str:
    match entry:
        case entries.Due(job, due):
            return f"{job} has no due date" if due is None else f"{job} is due {time.moment(due)}"
        case entries.Pin(step, _, machine, start):
            return f"{subject_of(step)} is pinned on {machine} at {time.moment(start)}"
        case entries.Unpin(step):
            return f"{subject_of(step)} is unpinned for step {step[2] + 1}"
        case entries.Move(step, _, machine, _, resource) if resource:
            return f"{subject_of(step)} is moved on {machine}, for {resource}"
        case entries.Move(step, _, machine):
            return f"{subject_of(step)} is moved on {machine}"
        case entries.Tick(step):
            return f"{subject_of(step)} is through step {step[2] + 1}"
        case entries.Count(job, done, scrapped):
            scrap = f"{counted(scrapped, 'part')} scrapped, " if scrapped else ""
            return f"{job}: {scrap}{' / '.join(f'{count:,}' for count in done)} through its steps"
        case entries.AsPlanned(until):
            return f"All as planned until {time.moment(until)}"
        case entries.Down(machine, start, end):
            return f"{machine} is down {time.span(start, end)}"
        case entries.Absent(resource, start, end):
            return f"{resource} is away {time.span(start, end)}"
        case entries.LateSteel(sheet_type, count, _, end):
            return f"The delivery of {count:,} × {sheet_type} comes {time.moment(end)}"
        case entries.Overtime(calendar, start, end):
            return f"Overtime for {calendar}, {time.span(start, end)}"
        case entries.CutShort(machine, calendar, start, _, at, resource):
            subject = f"The stop of {machine}" if machine else f"Overtime for {calendar}"
            subject = f"The absence of {resource}" if resource else subject
            return f"{subject} ends {time.moment(at)}" if at > start else f"{subject} on {time.moment(start)} is off"
        case entries.Export(_, name):
            return f"Orders from {name}"
