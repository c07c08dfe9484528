"""What a re-plan asks of the floor."""

from collections.abc import Sequence
from typing import TypeVar

from sheetshop.v1.run_pb2 import Result
from sheetshop.v1.schedule_pb2 import Change, Movement, Schedule, ScheduleSummary
from sheetshop_cli.output.wording import counted, plain

Planned = TypeVar("Planned", Schedule, ScheduleSummary)

CHANGES_SHOWN = 30
SHARE_OF_GAIN = 0.8
LEAST_GAIN = 60  # seconds of tardiness; less is not worth a change


def change_count(movement: Movement) -> int:
    """Sheets that have been cut and left the schedule are no news to the floor."""
    return movement.change_count - movement.finished_sheet_count


def calm_pick(front: Sequence[Planned], kept: Planned) -> Planned:
    """The fewest changes that save most of the tardiness that can be saved, on no more sheets than `kept` if any can.

    `kept` is on the front, or beaten by a schedule on it, unless it breaks a rule.
    """
    lean = [one for one in front if one.metrics.sheet_count <= kept.metrics.sheet_count] or front
    if not lean:
        return kept
    least = min(one.metrics.weighted_tardiness_seconds for one in lean)
    gain = kept.metrics.weighted_tardiness_seconds - least
    enough = least + (max(0, gain) if gain < LEAST_GAIN else gain * (1 - SHARE_OF_GAIN))
    picked = min(
        (one for one in lean if one.metrics.weighted_tardiness_seconds <= enough),
        key=lambda one: (one.movement.change_count, one.metrics.weighted_tardiness_seconds, one.metrics.waste_area_m2),
    )
    return kept if (picked.metrics, picked.movement) == (kept.metrics, kept.movement) else picked


def print_changes(result: Result) -> None:
    kept, picked = result.kept, calm_pick(result.schedules, result.kept)
    _print_list("kept, the plan in force made legal with the new jobs fitted in,", kept)
    if kept.violations:
        print(f"It breaks {counted(len(kept.violations), 'rule')}; the first: {plain(kept.violations[0].description)}")
    if picked.id != kept.id:
        _print_list(f"Schedule {picked.id}, the calm pick,", picked)


def _print_list(name: str, schedule: Schedule) -> None:
    changes = schedule.changes
    print(f"\n{name} has {counted(len(changes), 'change')}:" if changes else f"\n{name} has no changes.")
    _print_some(changes)
    if schedule.crew_changes:
        print(f"It gives {counted(len(schedule.crew_changes), 'task')} to another person or tool:")
        _print_some(schedule.crew_changes)


def _print_some(changes: Sequence[Change]) -> None:
    for change in changes[:CHANGES_SHOWN]:
        print(f"  {plain(change.description)}")
    if len(changes) > CHANGES_SHOWN:
        print(f"  … and {len(changes) - CHANGES_SHOWN:,} more; --json lists them")
