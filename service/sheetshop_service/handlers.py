"""The calls of `SchedulerService`, free of any transport. Each is named after its call, and raises a `CallError`."""

import asyncio
import hashlib
from collections.abc import AsyncGenerator, Sequence

from sheetshop.v1 import schedule_pb2, scheduler_pb2
from sheetshop_service import admission, evaluation
from sheetshop_service.errors import BadRequestError, NotEndedError, NotFoundError, RequestIdInUseError
from sheetshop_service.pool import Pool
from sheetshop_service.runs import Run, Runs
from sheetshop_solver import Fault
from sheetshop_solver.faults import Place, shown

FAULTS_LISTED = 1_000


class Handlers:
    def __init__(self, runs: Runs, pool: Pool) -> None:
        self._runs, self._pool = runs, pool

    async def Solve(self, request: scheduler_pb2.SolveRequest) -> AsyncGenerator[scheduler_pb2.SolveResponse, None]:
        run = await self._run_for(request)
        run.callers += 1
        try:
            yield scheduler_pb2.SolveResponse(run=run.message)
            async for progress in run.updates():
                yield scheduler_pb2.SolveResponse(progress=progress)
            yield scheduler_pb2.SolveResponse(run=run.message)
        finally:
            run.callers -= 1
            if not run.callers:
                self._pool.cancel(run)

    async def _run_for(self, request: scheduler_pb2.SolveRequest) -> Run:
        options = await asyncio.to_thread(admission.admit, request, self._pool.cores_for_next_run)
        digest = hashlib.sha256(request.SerializeToString(deterministic=True)).digest()
        if run := self._runs.made_by(request.request_id):
            if run.digest != digest:
                raise RequestIdInUseError(f'request id "{shown(request.request_id)}" was used for another request')
            return run
        run = Run(request.problem.SerializeToString(), options, request.request_id, digest)
        self._pool.submit(run)
        self._runs.add(run)
        run.log.info("run accepted", jobs=len(request.problem.jobs), request_id=request.request_id)
        return run

    async def ValidateProblem(
        self, request: scheduler_pb2.ValidateProblemRequest
    ) -> scheduler_pb2.ValidateProblemResponse:
        _, found = await asyncio.to_thread(admission.validate_problem, request.problem)
        return scheduler_pb2.ValidateProblemResponse(
            errors=_listed(found.errors),
            warnings=_listed(found.warnings),
            error_count=len(found.errors),
            warning_count=len(found.warnings),
        )

    async def GetSchedule(self, request: scheduler_pb2.GetScheduleRequest) -> scheduler_pb2.GetScheduleResponse:
        run = self._runs.get(request.run_id)
        if not run.ended.is_set():
            raise NotEndedError(f"run {run.id} has not ended, so it has no schedules yet")
        if request.schedule_id not in run.pages:
            raise NotFoundError(f'run {run.id} has no schedule "{shown(request.schedule_id)}"')
        pages = run.pages[request.schedule_id]
        tokens = ["", *(f"{request.schedule_id}/{number}" for number in range(1, len(pages))), ""]
        if request.page_token not in tokens:
            raise BadRequestError([Place("pageToken").fault("was not given for this schedule")])
        number = tokens.index(request.page_token)
        page = schedule_pb2.Schedule.FromString(pages[number])
        return scheduler_pb2.GetScheduleResponse(schedule=page, next_page_token=tokens[number + 1])

    async def GetRun(self, request: scheduler_pb2.GetRunRequest) -> scheduler_pb2.GetRunResponse:
        return scheduler_pb2.GetRunResponse(run=self._runs.get(request.run_id).message)

    async def CancelRun(self, request: scheduler_pb2.CancelRunRequest) -> scheduler_pb2.CancelRunResponse:
        run = self._runs.get(request.run_id)
        self._pool.cancel(run)
        await run.ended.wait()
        return scheduler_pb2.CancelRunResponse(run=run.message)

    async def EvaluateSchedule(
        self, request: scheduler_pb2.EvaluateScheduleRequest
    ) -> scheduler_pb2.EvaluateScheduleResponse:
        return await asyncio.to_thread(evaluation.evaluate_schedule, request)


def _listed(faults: Sequence[Fault]) -> list[scheduler_pb2.Fault]:
    return [scheduler_pb2.Fault(field=fault.field, description=fault.description) for fault in faults[:FAULTS_LISTED]]
