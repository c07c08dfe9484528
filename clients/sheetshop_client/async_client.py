"""The asyncio client."""

from typing import Self

import grpc

from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Options, Result, Run
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2_grpc import SchedulerServiceStub
from sheetshop_client import common
from sheetshop_client.common import DEFAULT_ADDRESS, OnProgress, OnRun, our_errors
from sheetshop_client.errors import InvalidInputError


class AsyncClient:
    """`Client` for asyncio: the same methods, awaited. Make it inside the loop that uses it."""

    def __init__(self, address: str = DEFAULT_ADDRESS) -> None:
        self._channel = grpc.aio.insecure_channel(address, common.channel_options(address))
        self._stub = SchedulerServiceStub(self._channel)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._channel.close()

    async def solve(
        self,
        problem: Problem,
        options: Options | None = None,
        *,
        on_progress: OnProgress | None = None,
        on_run: OnRun | None = None,
        request_id: str = "",
    ) -> Result:
        stream = self._stub.Solve(calls.SolveRequest(problem=problem, options=options, request_id=request_id))
        try:
            with our_errors():
                async for response in stream:
                    common.deliver(response, on_progress, on_run)
        except InvalidInputError as error:
            if error.fault_count == len(error.faults):
                raise
            raise common.with_all_faults(error, await self.validate(problem)) from None
        finally:
            stream.cancel()
        return await self.get_result(response.run.id)

    async def validate(self, problem: Problem) -> calls.ValidateProblemResponse:
        with our_errors():
            return await self._stub.ValidateProblem(calls.ValidateProblemRequest(problem=problem))

    async def get_run(self, run_id: str) -> Run:
        with our_errors():
            return (await self._stub.GetRun(calls.GetRunRequest(run_id=run_id))).run

    async def cancel_run(self, run_id: str) -> Run:
        with our_errors():
            return (await self._stub.CancelRun(calls.CancelRunRequest(run_id=run_id))).run

    async def get_schedule(self, run_id: str, schedule_id: str) -> Schedule:
        schedule, request = Schedule(), calls.GetScheduleRequest(run_id=run_id, schedule_id=schedule_id)
        while True:
            with our_errors():
                response = await self._stub.GetSchedule(request)
            common.add_page(schedule, response.schedule)
            if not response.next_page_token:
                return schedule
            request.page_token = response.next_page_token

    async def get_result(self, run_id: str) -> Result:
        run = await self.get_run(run_id)
        return common.result_of(run, [await self.get_schedule(run_id, name) for name in common.schedule_ids(run)])

    async def evaluate(self, problem: Problem, schedule: Schedule) -> calls.EvaluateScheduleResponse:
        with our_errors():
            return await self._stub.EvaluateSchedule(calls.EvaluateScheduleRequest(problem=problem, schedule=schedule))
