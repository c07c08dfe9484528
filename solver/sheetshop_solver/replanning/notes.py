"""What a re-plan tells the planner of its assumptions. Jobs with the same story share a note."""

from collections import defaultdict

from sheetshop_solver.model.faults import listed
from sheetshop_solver.model.result import Note

MOST_NOTES = 1_000


class Notes:
    def __init__(self) -> None:
        self._jobs: dict[str, dict[str, None]] = defaultdict(dict)

    def add(self, story: str, *job_ids: str) -> None:
        self._jobs[story].update(dict.fromkeys(job_ids))

    def listed(self) -> list[Note]:
        stories = [(story, list(names)) for story, names in self._jobs.items()][:MOST_NOTES]
        return [Note(f"{listed(names)}: {story}" if names else story, names) for story, names in stories]


def parts(count: int) -> str:
    return f"{count:,} part{'' if count == 1 else 's'}"
