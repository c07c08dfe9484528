"""What all open pages share: the connection, the folder, and the runs that are watched or were fetched."""

import asyncio
import contextlib
import time
import uuid
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import ALGORITHM_EDD, Basis, Options, Run
from sheetshop.v1.scheduler_pb2 import Release, RunSummary
from sheetshop_client import AsyncClient, SheetshopError
from sheetshop_papers.hours import shop_zone
from sheetshop_ui.desk.data_folder import DataFolder
from sheetshop_ui.desk.watch import Watch
from sheetshop_ui.plans.entries import Origin
from sheetshop_ui.plans.gantt import gantt_json
from sheetshop_ui.plans.local_time import LocalTime, zone_from
from sheetshop_ui.plans.open_plan import EndedRun, OpenPlan
from sheetshop_ui.plans.timing import Timing
from sheetshop_what_if import trials

BASELINE_REQUEST = "desk-edd-"
QUOTE_REQUEST = "desk-quote-"
_ASIDE = (BASELINE_REQUEST, QUOTE_REQUEST, trials.REQUEST)  # runs that the history leaves out
FETCHES_KEPT = 20

Fetched = TypeVar("Fetched")


@dataclass
class Desk:
    client: AsyncClient
    folder: DataFolder
    file: Path | None = None  # those of the command line
    shop: Path | None = None
    is_compiling: Callable[[], bool] = lambda: False
    shop_id: str = "main"  # under which plans are released
    set_time: int | None = None  # the clock stands still at it

    _watches: dict[str, Watch] = field(default_factory=dict)
    _tasks: set[asyncio.Task[None]] = field(default_factory=set)
    _fetched: dict[tuple[str, str], Any] = field(default_factory=dict)  # the last used at the end

    def now(self) -> int:
        """In whole minutes."""
        return self.set_time or int(time.time()) // 60 * 60

    def shop_file(self) -> Path:
        """That of the command line, or else the one that is remembered. It need not exist."""
        return self.shop or self.folder.shop_file()

    def take_shop(self, upload: Path) -> None:
        self.folder.keep_shop(upload)
        self.shop = None

    async def in_force(self) -> Release | None:
        return next(iter(await self.client.list_releases(self.shop_id, limit=1)), None)

    async def start(self, problem: Problem, options: Options, about: dict[str, Any], basis: Basis | None = None) -> str:
        """Returns the run's id. `about` has its `name` and `zone`, and for a re-plan its `parent`."""
        about = about | {"currency": problem.currency}
        if basis:
            run = await self.client.create_run(problem, options, basis=basis)
            self.folder.keep_note("about", run.id, about)
            self._follow(run)
            return run.id
        # A run tells its baseline only when it ends. A quick run of the policy alone gives that point at once.
        baseline = await self.client.create_run(
            problem, Options(algorithm=ALGORITHM_EDD), request_id=f"{BASELINE_REQUEST}{uuid.uuid4()}"
        )
        try:
            run = await self.client.create_run(problem, options)
        except SheetshopError:
            with contextlib.suppress(SheetshopError):
                await self.client.cancel_run(baseline.id)
                await self.client.delete_run(baseline.id)
            raise
        self.folder.keep_note("about", run.id, about | {"baseline_run": baseline.id})
        self._follow(run)
        return run.id

    async def watch(self, run_id: str) -> Watch:
        if run_id not in self._watches:
            watch = Watch(await self.client.get_run(run_id), self.folder)
            return watch if watch.has_ended else self._watches.get(run_id) or self._follow(watch.run)
        return self._watches[run_id]

    def _follow(self, run: Run) -> Watch:
        watch = self._watches[run.id] = Watch(run, self.folder)
        self._tasks.add(task := asyncio.create_task(watch.follow(self.client)))
        task.add_done_callback(self._tasks.discard)
        task.add_done_callback(lambda _: self._watches.pop(run.id))
        return watch

    async def runs(self, limit: int) -> list[RunSummary]:
        runs = await self.client.list_runs(limit=2 * limit)
        return [run for run in runs if not run.request_id.startswith(_ASIDE)][:limit]

    def name_of(self, run_id: str) -> str:
        return str(self.folder.note("about", run_id).get("name") or f"Run {run_id[:8]}")

    async def ended(self, run: Run) -> EndedRun:
        async def fetch() -> EndedRun:
            problem, zone = await self.client.get_problem(run.id), self.folder.note("about", run.id).get("zone")
            return EndedRun(
                run, problem, LocalTime(zone_from(zone) if zone else shop_zone(problem), problem.start_time.seconds)
            )

        return await self.kept((run.id, ""), fetch)

    async def plan(self, ended: EndedRun, schedule_id: str) -> OpenPlan:
        async def fetch() -> OpenPlan:
            return await asyncio.to_thread(OpenPlan, ended, await self.client.get_schedule(ended.run.id, schedule_id))

        return await self.kept((ended.run.id, schedule_id), fetch)

    async def plan_at(self, origin: Origin) -> OpenPlan:
        return await self.plan(await self.ended(await self.client.get_run(origin[0])), origin[1])

    async def timing(self, plan: OpenPlan) -> Timing:
        return await self.kept((plan.origin[0], f"timing of {plan.id}"), lambda: asyncio.to_thread(Timing, plan))

    async def chart(self, plan: OpenPlan) -> asyncio.Future[str]:
        """The Gantt chart's JSON. A page asks for it early, so that it is made while the browser is busy."""

        async def begin() -> asyncio.Future[str]:
            return asyncio.get_running_loop().run_in_executor(None, gantt_json, plan)

        return await self.kept((plan.origin[0], f"chart of {plan.id}"), begin)

    async def kept(self, key: tuple[str, str], fetch: Callable[[], Awaitable[Fetched]]) -> Fetched:
        fetched: Fetched = self._fetched.pop(key, None) or await fetch()
        self._fetched = dict(list(self._fetched.items())[1 - FETCHES_KEPT :]) | {key: fetched}
        return fetched

    async def delete(self, run_id: str) -> None:
        await self.client.delete_run(run_id)
        self._fetched = {key: value for key, value in self._fetched.items() if key[0] != run_id}
        self.folder.forget(run_id)

    async def close(self) -> None:
        """The runs go on, on their server."""
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
