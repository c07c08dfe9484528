"""The synthetic example: a shop, its orders on a Monday, and those of the next morning."""

from datetime import UTC, datetime
from pathlib import Path

_FOLDER = Path(__file__).parent.parent / "example"
SHOP, JOBS, NEXT_JOBS = (_FOLDER / f"synthetic-{name}" for name in ("shop.yaml", "jobs.csv", "jobs-tuesday.csv"))
NEXT_MORNING = int(datetime(2027, 1, 5, 4, 45, tzinfo=UTC).timestamp())
