"""What date a schedule offers an enquiry, and who pays for it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from sheetshop_solver.model.report import Harm, Quote
from sheetshop_solver.model.schedule import Schedule


def offers(schedules: Iterable[Schedule], enquiry: Sequence[str], promised: Mapping[str, int]) -> list[Schedule]:
    """Of schedules with their reports: the one that harms least, and then each that is sooner."""
    found: list[tuple[Quote, Schedule]] = []
    for quote, schedule in sorted((_quoted(one, set(enquiry), promised) for one in schedules), key=_harm_and_date):
        if not found or quote.completion_time < found[-1][0].completion_time:
            found.append((quote, schedule))
    return [schedule for _, schedule in found]


def _harm_and_date(offer: tuple[Quote, Schedule]) -> tuple[int, int]:
    return offer[0].harm_seconds, offer[0].completion_time


def _quoted(schedule: Schedule, enquiry: set[str], promised: Mapping[str, int]) -> tuple[Quote, Schedule]:
    assert schedule.report
    ends = {job.job_id: job.completion_time for job in schedule.report.jobs}
    harms = [Harm(name, ends[name] - time) for name, time in promised.items() if ends[name] > time]
    harms.sort(key=lambda harm: -harm.delay_seconds)
    quote = Quote(max(ends[name] for name in enquiry), len(harms), sum(harm.delay_seconds for harm in harms))
    return quote, replace(schedule, report=replace(schedule.report, quote=quote, harms=harms))
