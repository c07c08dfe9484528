"""Follow a run to its end, whether or not a page is open on it, and keep its convergence curve."""

import asyncio
import contextlib
import time

from google.protobuf.json_format import MessageToDict, ParseDict

from sheetshop.v1.run_pb2 import RUN_STATE_QUEUED, RUN_STATE_RUNNING, Progress, Run
from sheetshop.v1.schedule_pb2 import Metrics
from sheetshop_client import AsyncClient, SheetshopError
from sheetshop_ui.desk.data_folder import DataFolder
from sheetshop_ui.plans.measures import objectives

MOST_POINTS = 400
SECONDS_BETWEEN_SAVES = 2
UNDER_WAY = (RUN_STATE_QUEUED, RUN_STATE_RUNNING)


class Watch:
    def __init__(self, run: Run, folder: DataFolder) -> None:
        self.run, self._folder, self._saved = run, folder, time.monotonic()
        self._heard = time.monotonic()
        self.error: SheetshopError | None = None
        note = folder.note("curve", run.id)
        # Each point: seconds, hypervolume, then the best of each objective.
        self.curve: list[list[float]] = note.get("points", [])
        self._early_baseline = ParseDict(note["baseline"], Metrics()) if "baseline" in note else None
        self._extend_curve(run.progress)

    @property
    def has_ended(self) -> bool:
        return self.run.state not in UNDER_WAY

    @property
    def seconds(self) -> float:
        """Of search so far. It runs on between generations, which can be many seconds apart."""
        progress, limit = self.run.progress, self.run.options.time_limit.ToMilliseconds() / 1000
        since = time.monotonic() - self._heard if progress.sequence else 0
        return min(progress.elapsed.ToMilliseconds() / 1000 + since, limit)

    @property
    def baseline(self) -> Metrics | None:
        return self.run.baseline.metrics if self.run.HasField("baseline") else self._early_baseline

    async def follow(self, client: AsyncClient) -> None:
        await asyncio.gather(self._follow_search(client), self._follow_baseline(client))

    async def _follow_search(self, client: AsyncClient) -> None:
        try:
            self.run = await client.watch_run(
                self.run.id, on_progress=self._advance, after_sequence=self.run.progress.sequence
            )
            self._extend_curve(self.run.progress)
        except SheetshopError as error:
            self.error = error
        finally:
            self._save()

    async def _follow_baseline(self, client: AsyncClient) -> None:
        if run_id := self._folder.note("about", self.run.id).get("baseline_run"):
            with contextlib.suppress(SheetshopError):  # the point then appears when the search ends
                if (run := await client.watch_run(run_id)).HasField("baseline"):
                    self._early_baseline = run.baseline.metrics
                    self._save()
                await client.delete_run(run_id)

    def _advance(self, progress: Progress) -> None:
        self.run.state, self._heard = RUN_STATE_RUNNING, time.monotonic()
        self.run.progress.CopyFrom(progress)
        self._extend_curve(progress)
        if time.monotonic() > self._saved + SECONDS_BETWEEN_SAVES:
            self._save()

    def _extend_curve(self, progress: Progress) -> None:
        seconds = round(progress.elapsed.ToNanoseconds() / 1e9, 2)
        if not progress.front or (self.curve and seconds < self.curve[-1][0]):
            return
        best = [min(map(measure.plotted, progress.front)) for measure in objectives(self.run)]
        point = [seconds, round(100 * progress.hypervolume, 2), *best]
        if len(self.curve) > 1 and self.curve[-2][1:] == self.curve[-1][1:]:
            self.curve.pop()  # it only said how far the search had come
        if len(self.curve) >= MOST_POINTS:
            del self.curve[1::2]
        self.curve.append(point)

    def _save(self) -> None:
        self._saved = time.monotonic()
        baseline = {} if self.baseline is None else {"baseline": MessageToDict(self.baseline)}
        with contextlib.suppress(OSError):  # a full disk must not cost the planner the run
            self._folder.keep_note("curve", self.run.id, {"points": self.curve, **baseline})
