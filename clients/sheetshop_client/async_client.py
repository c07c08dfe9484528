"""The asyncio client."""

import asyncio
import contextlib
import uuid
from datetime import datetime
from typing import Any, Self, TypeVar

import grpc

from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.risk_pb2 import Risk
from sheetshop.v1.run_pb2 import Basis, Options, Result, Run
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2_grpc import SchedulerServiceStub
from sheetshop_client import channel, common
from sheetshop_client.channel import DEFAULT_ADDRESS, RETRY_SECONDS, Patience, Tls
from sheetshop_client.common import Labels, OnProgress, OnRun, States
from sheetshop_client.errors import InvalidInputError, ServiceError

Response = TypeVar("Response")


class AsyncClient:
    """`Client` for asyncio: the same methods, awaited. Make it inside the loop that uses it."""

    def __init__(
        self,
        address: str = DEFAULT_ADDRESS,
        *,
        api_key: str | None = None,
        tls: Tls | None = None,
        retry_seconds: float = RETRY_SECONDS,
    ) -> None:
        self._metadata, self._retry_seconds = channel.metadata(api_key), retry_seconds
        if tls:
            self._channel = grpc.aio.secure_channel(address, channel.credentials(tls), channel.options(address))
        else:
            self._channel = grpc.aio.insecure_channel(address, channel.options(address))
        self._stub = SchedulerServiceStub(self._channel)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._channel.close()

    async def _call(self, method: "grpc.aio.UnaryUnaryMultiCallable[Any, Response]", request: Any) -> Response:
        patience = Patience(self._retry_seconds)
        while True:
            try:
                return await method(request, metadata=self._metadata)
            except grpc.RpcError as error:
                await asyncio.sleep(patience.pause_after(error))

    async def solve(
        self,
        problem: Problem,
        options: Options | None = None,
        *,
        on_progress: OnProgress | None = None,
        on_run: OnRun | None = None,
        request_id: str = "",
        basis: Basis | None = None,
        labels: Labels = None,
    ) -> Result:
        run = await self.create_run(problem, options, request_id=request_id, basis=basis, labels=labels)
        try:
            if on_run:
                on_run(run)
            run = await self.watch_run(run.id, on_progress=on_progress)
        except BaseException as error:
            if not (request_id or isinstance(error, ServiceError)):
                with contextlib.suppress(grpc.RpcError):
                    request = calls.CancelRunRequest(run_id=run.id)
                    await self._stub.CancelRun(request, timeout=common.SECONDS_TO_CANCEL, metadata=self._metadata)
            raise
        if on_run:
            on_run(run)
        return await self._result_of(run)

    async def create_run(
        self,
        problem: Problem,
        options: Options | None = None,
        *,
        request_id: str = "",
        basis: Basis | None = None,
        labels: Labels = None,
    ) -> Run:
        request_id = request_id or str(uuid.uuid4())
        request = calls.CreateRunRequest(
            problem=problem, options=options, request_id=request_id, basis=basis, labels=labels
        )
        try:
            return (await self._call(self._stub.CreateRun, request)).run
        except InvalidInputError as error:
            if error.fault_count == len(error.faults):
                raise
            raise common.with_all_faults(error, await self.validate(problem, basis=basis)) from None

    async def watch_run(self, run_id: str, *, on_progress: OnProgress | None = None, after_sequence: int = 0) -> Run:
        request = common.watch_request(run_id, after_sequence)
        patience = Patience(self._retry_seconds)
        while True:
            stream = self._stub.WatchRun(request, metadata=self._metadata)
            try:
                async for response in stream:
                    patience.restore()
                    common.deliver(response, request, on_progress)
                return response.run
            except grpc.RpcError as error:
                await asyncio.sleep(patience.pause_after(error))
            finally:
                stream.cancel()

    async def validate(self, problem: Problem, *, basis: Basis | None = None) -> calls.ValidateProblemResponse:
        return await self._call(self._stub.ValidateProblem, calls.ValidateProblemRequest(problem=problem, basis=basis))

    async def get_run(self, run_id: str) -> Run:
        return (await self._call(self._stub.GetRun, calls.GetRunRequest(run_id=run_id))).run

    async def wait_run(self, run_id: str, seconds: float | None = None) -> Run:
        return (await self._call(self._stub.WaitRun, common.wait_request(run_id, seconds))).run

    async def cancel_run(self, run_id: str) -> Run:
        return (await self._call(self._stub.CancelRun, calls.CancelRunRequest(run_id=run_id))).run

    async def delete_run(self, run_id: str) -> None:
        await self.get_run(run_id)
        try:
            await self._call(self._stub.DeleteRun, calls.DeleteRunRequest(run_id=run_id))
        except ServiceError as error:
            if error.code is not grpc.StatusCode.NOT_FOUND:  # an earlier try did it, and its answer was lost
                raise

    async def list_runs(
        self,
        *,
        states: States = (),
        since: datetime | None = None,
        before: datetime | None = None,
        request_id: str = "",
        labels: Labels = None,
        limit: int | None = None,
    ) -> list[calls.RunSummary]:
        request = common.list_request(states, since, before, request_id, labels, limit)
        return await self._list("runs", self._stub.ListRuns, request, limit)

    async def _list(self, field: str, method: Any, request: Any, limit: int | None) -> list[Any]:
        entries: list[Any] = []
        while True:
            response = await self._call(method, request)
            entries += getattr(response, field)
            if not response.next_page_token or (limit is not None and len(entries) >= limit):
                return entries[:limit]
            request.page_token = response.next_page_token

    async def get_problem(self, run_id: str) -> Problem:
        await self._join(problem := Problem(), "problem", self._stub.GetProblem, calls.GetProblemRequest(run_id=run_id))
        return problem

    async def get_schedule(self, run_id: str, schedule_id: str) -> Schedule:
        request = calls.GetScheduleRequest(run_id=run_id, schedule_id=schedule_id)
        await self._join(schedule := Schedule(), "schedule", self._stub.GetSchedule, request)
        return schedule

    async def _join(self, whole: Problem | Schedule, field: str, method: Any, request: Any) -> None:
        while True:
            response = await self._call(method, request)
            common.add_page(whole, getattr(response, field))
            if not response.next_page_token:
                return
            request.page_token = response.next_page_token

    async def get_result(self, run_id: str) -> Result:
        return await self._result_of(await self.get_run(run_id))

    async def _result_of(self, run: Run) -> Result:
        return common.result_of(run, [await self.get_schedule(run.id, name) for name in common.schedule_ids(run)])

    async def evaluate(self, problem: Problem, schedule: Schedule) -> calls.EvaluateScheduleResponse:
        request = calls.EvaluateScheduleRequest(problem=problem, schedule=schedule)
        return await self._call(self._stub.EvaluateSchedule, request)

    async def assess_risk(
        self,
        problem: Problem,
        schedule: Schedule,
        *,
        spread: float | None = None,
        sample_count: int | None = None,
        seed: int | None = None,
    ) -> Risk:
        request = calls.AssessRiskRequest(
            problem=problem, schedule=schedule, spread=spread, sample_count=sample_count, seed=seed
        )
        return (await self._call(self._stub.AssessRisk, request)).risk

    async def release_schedule(
        self, shop_id: str, run_id: str, schedule_id: str, *, expected_revision: int = 0, allow_violations: bool = False
    ) -> calls.Release:
        request = calls.ReleaseScheduleRequest(
            shop_id=shop_id,
            run_id=run_id,
            schedule_id=schedule_id,
            expected_revision=expected_revision,
            allow_violations=allow_violations,
        )
        return (await self._call(self._stub.ReleaseSchedule, request)).release

    async def list_releases(self, shop_id: str, *, limit: int | None = None) -> list[calls.Release]:
        request = calls.ListReleasesRequest(shop_id=shop_id, page_size=common.page_size(limit))
        return await self._list("releases", self._stub.ListReleases, request, limit)
