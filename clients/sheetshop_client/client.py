"""The blocking client."""

import contextlib
import time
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


class Client:
    """A connection to a server. It may be shared between threads. Every method raises only `SheetshopError`s.

    While the server is unavailable, each call goes on trying for `retry_seconds`.
    """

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
            self._channel = grpc.secure_channel(address, channel.credentials(tls), channel.options(address))
        else:
            self._channel = grpc.insecure_channel(address, channel.options(address))
        self._stub = SchedulerServiceStub(self._channel)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def _call(self, method: "grpc.UnaryUnaryMultiCallable[Any, Response]", request: Any) -> Response:
        patience = Patience(self._retry_seconds)
        while True:
            try:
                return method(request, metadata=self._metadata)
            except grpc.RpcError as error:
                time.sleep(patience.pause_after(error))

    def solve(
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
        """Create a run, watch it and fetch every schedule. `on_run` gets the run when it is accepted and when it ends.

        With a `basis` it is a re-plan or a quote, and the result has `kept` and `notes`.
        A run that is cancelled on the way returns its best front. If the call is interrupted, the run is cancelled,
        unless it has a `request_id` by which a later call can find it.
        """
        run = self.create_run(problem, options, request_id=request_id, basis=basis, labels=labels)
        try:
            if on_run:
                on_run(run)
            run = self.watch_run(run.id, on_progress=on_progress)
        except BaseException as error:
            if not (request_id or isinstance(error, ServiceError)):
                with contextlib.suppress(grpc.RpcError):
                    request = calls.CancelRunRequest(run_id=run.id)
                    self._stub.CancelRun(request, timeout=common.SECONDS_TO_CANCEL, metadata=self._metadata)
            raise
        if on_run:
            on_run(run)
        return self._result_of(run)

    def create_run(
        self,
        problem: Problem,
        options: Options | None = None,
        *,
        request_id: str = "",
        basis: Basis | None = None,
        labels: Labels = None,
    ) -> Run:
        """Store a run, which goes on without this client. The same `request_id` gives the same run."""
        request_id = request_id or str(uuid.uuid4())
        request = calls.CreateRunRequest(
            problem=problem, options=options, request_id=request_id, basis=basis, labels=labels
        )
        try:
            return self._call(self._stub.CreateRun, request).run
        except InvalidInputError as error:
            if error.fault_count == len(error.faults):
                raise
            raise common.with_all_faults(error, self.validate(problem, basis=basis)) from None

    def watch_run(self, run_id: str, *, on_progress: OnProgress | None = None, after_sequence: int = 0) -> Run:
        """Return a run once it has ended. A broken stream is resumed, in order and without repeats."""
        request = common.watch_request(run_id, after_sequence)
        patience = Patience(self._retry_seconds)
        while True:
            stream = self._stub.WatchRun(request, metadata=self._metadata)
            try:
                for response in stream:
                    patience.restore()
                    common.deliver(response, request, on_progress)
                return response.run
            except grpc.RpcError as error:
                time.sleep(patience.pause_after(error))
            finally:
                stream.cancel()

    def validate(self, problem: Problem, *, basis: Basis | None = None) -> calls.ValidateProblemResponse:
        """A problem's errors and warnings. With a `basis`, those that it has as a re-plan."""
        return self._call(self._stub.ValidateProblem, calls.ValidateProblemRequest(problem=problem, basis=basis))

    def get_run(self, run_id: str) -> Run:
        return self._call(self._stub.GetRun, calls.GetRunRequest(run_id=run_id)).run

    def wait_run(self, run_id: str, seconds: float | None = None) -> Run:
        """Return a run once it has ended, or as it is after so many seconds; by default 50."""
        return self._call(self._stub.WaitRun, common.wait_request(run_id, seconds)).run

    def cancel_run(self, run_id: str) -> Run:
        """Stop a run, and return it once it has ended."""
        return self._call(self._stub.CancelRun, calls.CancelRunRequest(run_id=run_id)).run

    def delete_run(self, run_id: str) -> None:
        """Delete an ended run."""
        self.get_run(run_id)
        try:
            self._call(self._stub.DeleteRun, calls.DeleteRunRequest(run_id=run_id))
        except ServiceError as error:
            if error.code is not grpc.StatusCode.NOT_FOUND:  # an earlier try did it, and its answer was lost
                raise

    def list_runs(
        self,
        *,
        states: States = (),
        since: datetime | None = None,
        before: datetime | None = None,
        request_id: str = "",
        labels: Labels = None,
        limit: int | None = None,
    ) -> list[calls.RunSummary]:
        """This caller's runs, the newest first. `since` and `before` are about when they were created."""
        request = common.list_request(states, since, before, request_id, labels, limit)
        return self._list("runs", self._stub.ListRuns, request, limit)

    def _list(self, field: str, method: Any, request: Any, limit: int | None) -> list[Any]:
        entries: list[Any] = []
        while True:
            response = self._call(method, request)
            entries += getattr(response, field)
            if not response.next_page_token or (limit is not None and len(entries) >= limit):
                return entries[:limit]
            request.page_token = response.next_page_token

    def get_problem(self, run_id: str) -> Problem:
        """A run's problem, with all its pages joined."""
        self._join(problem := Problem(), "problem", self._stub.GetProblem, calls.GetProblemRequest(run_id=run_id))
        return problem

    def get_schedule(self, run_id: str, schedule_id: str) -> Schedule:
        """One schedule of an ended run, with all its pages joined."""
        request = calls.GetScheduleRequest(run_id=run_id, schedule_id=schedule_id)
        self._join(schedule := Schedule(), "schedule", self._stub.GetSchedule, request)
        return schedule

    def _join(self, whole: Problem | Schedule, field: str, method: Any, request: Any) -> None:
        while True:
            response = self._call(method, request)
            common.add_page(whole, getattr(response, field))
            if not response.next_page_token:
                return
            request.page_token = response.next_page_token

    def get_result(self, run_id: str) -> Result:
        """An ended run with all its schedules."""
        return self._result_of(self.get_run(run_id))

    def _result_of(self, run: Run) -> Result:
        return common.result_of(run, [self.get_schedule(run.id, name) for name in common.schedule_ids(run)])

    def evaluate(self, problem: Problem, schedule: Schedule) -> calls.EvaluateScheduleResponse:
        """The metrics of a schedule that a planner has made or edited, and the rules that it breaks."""
        request = calls.EvaluateScheduleRequest(problem=problem, schedule=schedule)
        return self._call(self._stub.EvaluateSchedule, request)

    def assess_risk(
        self,
        problem: Problem,
        schedule: Schedule,
        *,
        spread: float | None = None,
        sample_count: int | None = None,
        seed: int | None = None,
    ) -> Risk:
        """Each job's chance of being on time and its 90% date, if work is off its stated time by `spread`."""
        request = calls.AssessRiskRequest(
            problem=problem, schedule=schedule, spread=spread, sample_count=sample_count, seed=seed
        )
        return self._call(self._stub.AssessRisk, request).risk

    def release_schedule(
        self, shop_id: str, run_id: str, schedule_id: str, *, expected_revision: int = 0, allow_violations: bool = False
    ) -> calls.Release:
        """Make a schedule the shop's plan in force, in place of `expected_revision`: 0 for the shop's first.

        Raises a `ServiceError` with the code ABORTED if someone else has released one since.
        """
        request = calls.ReleaseScheduleRequest(
            shop_id=shop_id,
            run_id=run_id,
            schedule_id=schedule_id,
            expected_revision=expected_revision,
            allow_violations=allow_violations,
        )
        return self._call(self._stub.ReleaseSchedule, request).release

    def list_releases(self, shop_id: str, *, limit: int | None = None) -> list[calls.Release]:
        """A shop's releases, the newest first. The first is in force."""
        request = calls.ListReleasesRequest(shop_id=shop_id, page_size=common.page_size(limit))
        return self._list("releases", self._stub.ListReleases, request, limit)
