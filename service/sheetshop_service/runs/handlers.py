"""The calls of `SchedulerService`, free of any transport. Each is named after its call, and raises a `CallError`.

A request with a problem comes as a `Sent`, and only an examiner looks into it.
"""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import ExitStack, aclosing
from typing import TypeVar

import structlog

from sheetshop.v1 import problem_pb2, schedule_pb2
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop.v1.run_pb2 import Run
from sheetshop_service.admission import requests, risk, stored
from sheetshop_service.admission.reading import Packed, Sent
from sheetshop_service.auth.callers import Caller
from sheetshop_service.convert import states
from sheetshop_service.convert.schedule_pages import PAGE_BYTES
from sheetshop_service.errors import BadRequestError, UnavailableError
from sheetshop_service.runs import filters, pages, plans, releases
from sheetshop_service.runs.dispatcher import SHUTTING_DOWN, Dispatcher
from sheetshop_service.runs.examiners import Examiners
from sheetshop_service.runs.feeds import Feeds
from sheetshop_service.settings import Settings
from sheetshop_service.store import runs
from sheetshop_service.store.database import Database
from sheetshop_solver.model.faults import Place

Event = TypeVar("Event", calls.SolveResponse, calls.WatchRunResponse)

AFTER_ALL_PROGRESS = 2**31
USUAL_WAIT, LONGEST_WAIT = 50, 3_600  # seconds

log = structlog.get_logger()


class Handlers:
    def __init__(
        self, database: Database, dispatcher: Dispatcher, feeds: Feeds, examiners: Examiners, settings: Settings
    ) -> None:
        self._examiners = examiners
        self._database, self._dispatcher, self._feeds, self._settings = database, dispatcher, feeds, settings

    async def Solve(self, sent: Sent, caller: Caller) -> AsyncGenerator[calls.SolveResponse, None]:
        with ExitStack() as call:
            run = await self._submit(sent, caller, call)
            if states.has_ended(run):  # Solve always begins with the run
                yield calls.SolveResponse(run=run)
            async with aclosing(self._events(calls.SolveResponse, run, 0)) as events:
                async for event in events:
                    yield event

    async def CreateRun(self, sent: Sent, caller: Caller) -> calls.CreateRunResponse:
        return calls.CreateRunResponse(run=await self._submit(sent, caller, None))

    async def _submit(self, sent: Sent, caller: Caller, call: ExitStack | None) -> Run:
        """With a `call`, the run is cancelled when that closes."""
        if self._dispatcher.draining:
            raise UnavailableError(SHUTTING_DOWN)
        tied_to, run = self._dispatcher.server_id if call else None, None
        if sent.basis is not None:  # since the first time, the clock and the shop have moved on
            run = await self._database.write(runs.repeated, caller, sent.request_id, sent.digest, tied_to)
        if not run:
            new = await self._admitted(sent, caller, tied_to)
            if call:
                call.enter_context(self._dispatcher.calling(new.run.id))
            own_queue_size = self._settings.caller_queue_size if caller.name else None
            run = await self._database.write(runs.create, new, self._settings.queue_size, own_queue_size)
            if run.id == new.run.id:
                log.info(
                    "run accepted", run_id=run.id, caller=caller.name, jobs=new.job_count, request_id=run.request_id
                )
                self._dispatcher.wake()
        if call:
            call.enter_context(self._dispatcher.calling(run.id))
        return run

    async def _admitted(self, sent: Sent, caller: Caller, tied_to: str | None) -> runs.Submission:
        found = await plans.find(self._database, self._examiners, caller, sent)
        plan, cores = found and found.plan, self._dispatcher.cores_for_next_run
        admitted = await self._examiners.run(
            caller, requests.admit, sent.request, plan, cores, caller.rights.max_seconds
        )
        if self._dispatcher.draining:
            raise UnavailableError(SHUTTING_DOWN)
        if found:
            admitted.run.MergeFrom(Run(basis=found.basis, basis_revision=found.revision))
        return runs.Submission(
            run=admitted.run,
            caller=caller,
            digest=sent.digest,
            problem=admitted.problem,
            options=admitted.options,
            job_count=sent.job_count,
            tied_to=tied_to,
        )

    async def WatchRun(
        self, request: calls.WatchRunRequest, caller: Caller
    ) -> AsyncGenerator[calls.WatchRunResponse, None]:
        if request.after_sequence < 0:
            raise BadRequestError([Place("afterSequence").fault(f"must not be negative, not {request.after_sequence}")])
        run = await self._database.read(runs.get, caller, request.run_id)
        async with aclosing(self._events(calls.WatchRunResponse, run, request.after_sequence)) as events:
            async for event in events:
                yield event

    async def _events(self, kind: type[Event], run: Run, after: int) -> AsyncGenerator[Event, None]:
        if not states.has_ended(run):
            yield kind(run=run)
        async with aclosing(self._feeds.follow(run, after)) as updates:
            async for update in updates:
                yield kind(run=update) if isinstance(update, Run) else kind(progress=update)

    async def WaitRun(self, request: calls.WaitRunRequest, caller: Caller) -> calls.WaitRunResponse:
        seconds = request.timeout.seconds + request.timeout.nanos / 1e9 if request.HasField("timeout") else USUAL_WAIT
        if seconds < 0:
            raise BadRequestError([Place("timeout").fault("must not be negative")])
        run = await self._database.read(runs.get, caller, request.run_id)
        try:
            async with asyncio.timeout(min(seconds, LONGEST_WAIT)):
                return calls.WaitRunResponse(run=await self._ended(run))
        except TimeoutError:
            return calls.WaitRunResponse(run=await self._database.read(runs.get, caller, run.id))

    async def _ended(self, run: Run) -> Run:
        if states.has_ended(run):
            return run
        (ended,) = [last async for last in self._feeds.follow(run, AFTER_ALL_PROGRESS) if isinstance(last, Run)]
        return ended

    async def GetRun(self, request: calls.GetRunRequest, caller: Caller) -> calls.GetRunResponse:
        return calls.GetRunResponse(run=await self._database.read(runs.get, caller, request.run_id, or_as_admin=True))

    async def CancelRun(self, request: calls.CancelRunRequest, caller: Caller) -> calls.CancelRunResponse:
        run = await self._database.read(runs.get, caller, request.run_id, or_as_admin=True)
        if not states.has_ended(run):
            await self._dispatcher.cancel(run.id)
            log.info("run cancelled", run_id=run.id, caller=caller.name)
        return calls.CancelRunResponse(run=await self._ended(run))

    async def DeleteRun(self, request: calls.DeleteRunRequest, caller: Caller) -> calls.DeleteRunResponse:
        await self._database.free(runs.delete, caller, request.run_id)
        log.info("run deleted", run_id=request.run_id, caller=caller.name)
        return calls.DeleteRunResponse()

    async def ListRuns(self, request: calls.ListRunsRequest, caller: Caller) -> calls.ListRunsResponse:
        only, size = filters.filter_from(request), filters.page_size(request)
        found = await self._database.read(runs.summaries, caller, only, size + 1)
        token = filters.token_after(found[size - 1]) if len(found) > size else ""
        return calls.ListRunsResponse(runs=found[:size], next_page_token=token)

    async def GetSchedule(self, request: calls.GetScheduleRequest, caller: Caller) -> calls.GetScheduleResponse:
        number = pages.page_number(request.page_token, request.schedule_id, "schedule")
        page, count = await self._database.read(runs.page, caller, request.run_id, request.schedule_id, number)
        if page is None:
            raise pages.bad_token("schedule")
        token = pages.next_token(request.schedule_id, number, count)
        return calls.GetScheduleResponse(schedule=schedule_pb2.Schedule.FromString(page), next_page_token=token)

    async def GetProblem(self, request: calls.GetProblemRequest, caller: Caller) -> calls.GetProblemResponse:
        number = pages.page_number(request.page_token, "problem", "problem")
        whole = await self._database.read(runs.problem, caller, request.run_id)
        if len(whole) <= PAGE_BYTES and not number:
            return calls.GetProblemResponse(problem=problem_pb2.Problem.FromString(whole))
        page, goes_on = await self._examiners.run(
            caller, stored.problem_page, Packed(problem_pb2.Problem, whole), number
        )
        if page is None:
            raise pages.bad_token("problem")
        token = pages.next_token("problem", number, number + 1 + goes_on)
        return calls.GetProblemResponse(problem=page, next_page_token=token)

    async def ValidateProblem(self, sent: Sent, caller: Caller) -> calls.ValidateProblemResponse:
        found = await plans.find(self._database, self._examiners, caller, sent)
        return await self._examiners.run(caller, requests.validation_of, sent.request, found and found.plan)

    async def EvaluateSchedule(self, sent: Sent, caller: Caller) -> calls.EvaluateScheduleResponse:
        return await self._examiners.run(caller, requests.evaluation_of, sent.request)

    async def AssessRisk(self, sent: Sent, caller: Caller) -> calls.AssessRiskResponse:
        return await self._examiners.run(caller, risk.risk_of, sent.request)

    async def ReleaseSchedule(
        self, request: calls.ReleaseScheduleRequest, caller: Caller
    ) -> calls.ReleaseScheduleResponse:
        return calls.ReleaseScheduleResponse(
            release=await releases.release(self._database, self._examiners, caller, request)
        )

    async def ListReleases(self, request: calls.ListReleasesRequest, caller: Caller) -> calls.ListReleasesResponse:
        return await releases.listed(self._database, caller, request)
