"""Durations, delays and trade-offs in a planner's words. All of it is plain text, to be escaped where it is shown."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from sheetshop.v1.schedule_pb2 import Delay, JobReport, Metrics
from sheetshop_papers.text import clipped

__all__ = ["causes", "counted", "duration", "label_names", "labels_line", "trade", "why_late"]

CAUSES_NAMED = 3
LABELS_IN_A_LINE, LONGEST_LABEL = 3, 40
# The labels that say most of a job, by the words in their names: the customer, the part and its description.
_TELLING_LABELS = (
    re.compile(r"(customer|client|cliente|kunde|klant)( ?name| ?naam)?"),
    re.compile(r"(part|item|article|artikel|drawing|teile?|product)[ -]?(number|nummer|no|nr|code|id|#)?\.?"),
    re.compile(r"(\w+ )?(description|descripción|bezeichnung|beschreibung|omschrijving|désignation)|(part|item) name"),
)
_TRADE = re.compile(
    r"(\w+[ -])?(welder|setter|operator|fitter|painter|inspector|driver|programmer|packer|helper)", re.I
)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def label_names(names: Iterable[str]) -> list[str]:
    """Customer, part number and description first, and the others by the alphabet."""
    return sorted(names, key=_label_rank)


@lru_cache(maxsize=1024)
def _label_rank(name: str) -> tuple[int, str, str]:
    plain = name.casefold().replace("_", " ").strip()
    ranks = (rank for rank, words in enumerate(_TELLING_LABELS) if words.fullmatch(plain))
    return next(ranks, len(_TELLING_LABELS)), plain, name


def labels_line(labels: Mapping[str, str]) -> str:
    """The texts of the three that say most, as "Acme · P-100 · Bracket". Long ones are cut short."""
    texts = [labels[name] for name in label_names(labels) if labels[name]][:LABELS_IN_A_LINE]
    return " · ".join(clipped(text, LONGEST_LABEL) for text in texts)


def duration(seconds: float) -> str:
    """As "45 s", "12 min" or "19 h 05 min", whatever the sign. There are no days, as a shop's is not 24 hours."""
    whole = round(abs(seconds))
    if whole < 60:
        return f"{whole} s"
    hours, minutes = divmod((whole + 30) // 60, 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours:,} h {minutes:02} min" if minutes else f"{hours:,} h"


def money(amount: float, currency: str) -> str:
    """In whole units."""
    return f"{amount:,.0f} {currency}".strip()


def _somebody_with(skill: str) -> str:
    """A skill may be named for a trade, but also for a machine or a die."""
    if _TRADE.fullmatch(skill):
        return f"{'an' if skill[0].lower() in 'aeiou' else 'a'} {skill}"
    return f"a person or tool ({skill})"


def causes(delay: Delay) -> list[tuple[str, float]]:
    """Where a late job's time goes, as (words, seconds), the longest first. They add up to its time in the plan."""
    parts = [
        ("on its own setups and work", delay.work_seconds),
        ("before its release", delay.release_seconds),
        ("waiting for the jobs that it comes after", delay.predecessor_seconds),
        ("waiting for the other parts on its sheet", delay.sheet_seconds),
        *((f"in the queue for {queue.work_center_id}", queue.seconds) for queue in delay.queues),
        *((f"waiting for {_somebody_with(wait.skill)}", wait.seconds) for wait in delay.skills),
        ("waiting for its steel to be delivered", delay.delivery_seconds),
        ("in closed hours", delay.closed_seconds),
        ("in transfer", delay.transfer_seconds),
    ]
    return sorted((part for part in parts if part[1] > 0), key=lambda part: -part[1])


def why_late(job: JobReport) -> str:
    """The main causes, in a sentence or two. Empty for a job that is on time, or whose delay is not known."""
    if not job.HasField("delay"):
        return ""
    parts = causes(job.delay)
    named = [f"{duration(seconds)} {words}" for words, seconds in parts[:CAUSES_NAMED]]
    if rest := sum(seconds for _, seconds in parts[CAUSES_NAMED:]):
        named.append(f"{duration(rest)} otherwise")
    sentences = ["Late even with the shop to itself."] if job.delay.never_on_time else []
    return " ".join([*sentences, f"{', '.join(named)}."] if named else sentences)


def trade(metrics: Metrics, other: Metrics, other_name: str = "", currency: str = "") -> str:
    """What a schedule costs and gains beside another: "2 more sheets, 19 h less lateness than the leanest plan"."""
    sheets, waste = metrics.sheet_count - other.sheet_count, metrics.waste_area_m2 - other.waste_area_m2
    late = metrics.weighted_tardiness_seconds - other.weighted_tardiness_seconds
    parts = []
    if sheets:
        parts.append(counted(abs(sheets), f"{'more' if sheets > 0 else 'fewer'} sheet"))
    if abs(waste) >= 0.005 and sheets * waste <= 0:  # with several sheet sizes, the count does not tell
        parts.append(f"{abs(waste):,.2f} m² {_more(waste)} waste")
    if round(price := metrics.cost - other.cost):
        parts.append(f"{money(abs(price), currency)} {'higher' if price > 0 else 'lower'} cost")
    if round(late):
        parts.append(f"{duration(late)} {_more(late)} lateness")
    parts = parts or _lesser_differences(metrics, other)
    if not parts:
        return f"the same sheets and lateness as {other_name}" if other_name else "the same sheets and lateness"
    return f"{', '.join(parts)} than {other_name}" if other_name else ", ".join(parts)


def _lesser_differences(metrics: Metrics, other: Metrics) -> list[str]:
    """What tells two schedules apart that were planned for other objectives."""
    parts = []
    if round(span := metrics.makespan_seconds - other.makespan_seconds):
        parts.append(f"{duration(span)} {_more(span)} time in all")
    if round(early := metrics.weighted_earliness_seconds - other.weighted_earliness_seconds):
        parts.append(f"{duration(early)} {_more(early)} earliness")
    if abs(energy := metrics.energy_kwh - other.energy_kwh) >= 0.05:
        parts.append(f"{abs(energy):,.1f} kWh {_more(energy)} energy")
    return parts


def _more(difference: float) -> str:
    return "more" if difference > 0 else "less"
