"""The blocking client."""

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


class Client:
    """A connection to a server. It may be shared between threads. Every method raises only `SheetshopError`s."""

    def __init__(self, address: str = DEFAULT_ADDRESS) -> None:
        self._channel = grpc.insecure_channel(address, common.channel_options(address))
        self._stub = SchedulerServiceStub(self._channel)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def solve(
        self,
        problem: Problem,
        options: Options | None = None,
        *,
        on_progress: OnProgress | None = None,
        on_run: OnRun | None = None,
        request_id: str = "",
    ) -> Result:
        """Solve a problem and fetch every schedule. `on_run` gets the run when it is accepted and when it ends.

        A run that is cancelled on the way returns its best front.
        """
        stream = self._stub.Solve(calls.SolveRequest(problem=problem, options=options, request_id=request_id))
        try:
            with our_errors():
                for response in stream:
                    common.deliver(response, on_progress, on_run)
        except InvalidInputError as error:
            if error.fault_count == len(error.faults):
                raise
            raise common.with_all_faults(error, self.validate(problem)) from None
        finally:
            stream.cancel()
        return self.get_result(response.run.id)

    def validate(self, problem: Problem) -> calls.ValidateProblemResponse:
        """A problem's errors and warnings."""
        with our_errors():
            return self._stub.ValidateProblem(calls.ValidateProblemRequest(problem=problem))

    def get_run(self, run_id: str) -> Run:
        with our_errors():
            return self._stub.GetRun(calls.GetRunRequest(run_id=run_id)).run

    def cancel_run(self, run_id: str) -> Run:
        """Stop a run, and return it once it has ended."""
        with our_errors():
            return self._stub.CancelRun(calls.CancelRunRequest(run_id=run_id)).run

    def get_schedule(self, run_id: str, schedule_id: str) -> Schedule:
        """One schedule of an ended run, with all its pages joined."""
        schedule, request = Schedule(), calls.GetScheduleRequest(run_id=run_id, schedule_id=schedule_id)
        while True:
            with our_errors():
                response = self._stub.GetSchedule(request)
            common.add_page(schedule, response.schedule)
            if not response.next_page_token:
                return schedule
            request.page_token = response.next_page_token

    def get_result(self, run_id: str) -> Result:
        """An ended run with all its schedules."""
        run = self.get_run(run_id)
        return common.result_of(run, [self.get_schedule(run_id, name) for name in common.schedule_ids(run)])

    def evaluate(self, problem: Problem, schedule: Schedule) -> calls.EvaluateScheduleResponse:
        """The metrics of a schedule that a planner has made or edited, and the rules that it breaks."""
        with our_errors():
            return self._stub.EvaluateSchedule(calls.EvaluateScheduleRequest(problem=problem, schedule=schedule))
