"""A run's progress on standard error: a live display on a terminal, and a line now and then elsewhere."""

import time
from datetime import UTC, tzinfo
from typing import Self

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from sheetshop.v1.run_pb2 import Options, Progress, Run
from sheetshop_cli.output.quotes import date_of
from sheetshop_cli.output.results import summary
from sheetshop_cli.output.wording import counted

SECONDS_BETWEEN_LINES = 2
COMPILING = "Compiling the search for this machine. This happens once, and takes under a minute."


class ProgressDisplay:
    def __init__(self, options: Options | None = None) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False)
        self._live = Live(Spinner("dots", "Starting"), console=self._console, transient=True, refresh_per_second=8)
        self._options = options or Options()
        self._last_line = -float("inf")
        self._promised = False
        self.zone: tzinfo = UTC
        self.currency = ""

    def __enter__(self) -> Self:
        if self._console.is_interactive:
            self._live.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._live.stop()

    def say(self, line: str) -> None:
        self._console.print(line, soft_wrap=True)

    def compiling(self) -> None:
        self.say(COMPILING)

    def accepted(self, run: Run, jobs: int) -> None:
        self._options = run.options
        self.say(f"Planning {counted(jobs, 'job')} as run {run.id}. Ctrl-C stops early, with the best front so far.")
        self._live.update(Spinner("dots", "Waiting for the first generation"))

    def advance(self, progress: Progress) -> None:
        if progress.HasField("promise_time") and not self._promised:
            self._promised = True
            self.say(f"A first date that harms no other job: {date_of(progress.promise_time, self.zone)}.")
        if self._console.is_interactive:
            self._live.update(self._panel(progress))
        elif time.monotonic() - self._last_line >= SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            self.say(f"{_stage(progress)}: {len(progress.front)} on the front; first: {_end(progress, 0)}")

    def _panel(self, progress: Progress) -> RenderableType:
        done = progress.elapsed.ToNanoseconds() / self._options.time_limit.ToNanoseconds()
        if self._options.max_generations:
            done = max(done, progress.generation / self._options.max_generations)
        heading = Table.grid(padding=(0, 2))
        heading.add_row(ProgressBar(total=1, completed=done, width=30), _stage(progress))
        facts = Table.grid(padding=(0, 2))
        for label, value in (
            ("Front", f"{counted(len(progress.front), 'schedule')}, hypervolume {progress.hypervolume:.4f}"),
            ("First", _end(progress, 0)),
            ("Last", _end(progress, -1)),
            ("Population", f"{progress.feasible_fraction:.0%} feasible, {progress.repaired_fraction:.0%} repaired"),
            ("Moves tried", f"{progress.moves:,}"),
        ):
            facts.add_row(Text(label, style="dim"), value)
        return Group(heading, facts)


def _stage(progress: Progress) -> str:
    return f"generation {progress.generation:,} at {progress.elapsed.ToMilliseconds() / 1000:.1f} s"


def _end(progress: Progress, index: int) -> str:
    return summary(progress.front[index]) if progress.front else "none that keeps the hard rules yet"
