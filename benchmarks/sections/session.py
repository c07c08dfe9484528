"""What the sections share: the settings of a run, and the saved figures."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import Json

# A row's name, and how to measure its raw figures.
Rows = Iterator[tuple[str, Callable[[], Json]]]


@dataclass(frozen=True)
class Session:
    out: Path
    public: Path | None
    seeds: range
    quick: bool

    def limit(self, seconds: float) -> float:
        return min(seconds, max(0.5, seconds / 20)) if self.quick else seconds

    def saved(self, section: str) -> dict[str, Json]:
        path = self.out / f"{section}.json"
        return json.loads(path.read_text()) if path.exists() else {}

    def save(self, section: str, name: str, figures: Json) -> None:
        """Through a second file, so that an interruption leaves the old figures whole."""
        self.out.mkdir(parents=True, exist_ok=True)
        draft = self.out / f"{section}.draft"
        draft.write_text(json.dumps(self.saved(section) | {name: figures}))
        draft.replace(self.out / f"{section}.json")
