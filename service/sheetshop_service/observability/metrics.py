"""The Prometheus metrics of one server. Every label has a fixed set of values. docs/operator/metrics.md lists them."""

import structlog
from google.protobuf.timestamp_pb2 import Timestamp
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from sheetshop.v1 import run_pb2
from sheetshop_service.observability.convergence import Convergence

SECONDS = (0.01, 0.1, 0.5, 1, 2.5, 5, 10, 15, 30, 60, 120, 300, 900, 3600)
CALL_SECONDS = (0.005, 0.02, 0.05, 0.2, 1, 5, 30)
VIOLATIONS = (0, 1, 2, 5, 10, 30, 100, 1000)
GENERATIONS = (1, 2, 3, 5, 10, 15, 20, 30, 50, 100, 300, 1000)
ENDED_STATES = ("succeeded", "infeasible", "cancelled", "failed")


class ServerMetrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        self.run_duration = self._histogram("run_duration_seconds", "From a run's start to its end.", SECONDS)
        self.queue_wait = self._histogram("queue_wait_seconds", "From a run's acceptance to its start.", SECONDS)
        self.generations_to_feasible = self._histogram(
            "generations_to_feasible", "The first generation whose whole population kept every rule.", GENERATIONS
        )
        self.first_legal = self._histogram("first_legal_seconds", "From a search's start to a legal front.", SECONDS)
        self.near_final = self._histogram("near_final_seconds", "To 95% of a search's final hypervolume.", SECONDS)
        self.violations_left = self._histogram(
            "violations_left", "Rules that a run's best schedule breaks.", VIOLATIONS
        )
        self.call_duration = self._histogram(
            "call_duration_seconds", "Of calls with one reply.", CALL_SECONDS, "method"
        )
        self.oldest_queued = self._gauge("oldest_queued_seconds", "The age of the oldest run that waits.")
        self.worker_memory = self._gauge("worker_memory_bytes", "What the largest local worker holds.")
        self.store_bytes = self._gauge("store_bytes", "The size of the store.")
        self.certificate_left = self._gauge("certificate_seconds_left", "Until the server's certificate expires.")
        self.feasible_fraction = self._gauge("feasible_fraction", "Of the latest generation: the share that is legal.")
        self.repaired_fraction = self._gauge("repaired_fraction", "Of the latest generation: the share repaired.")
        self.queue_depth = self._gauge("queue_depth", "Runs that wait for a worker, over all servers of the store.")
        self.busy_workers = self._gauge("busy_workers", "Workers that have a run.")
        self.busy_examiners = self._gauge("busy_examiners", "Examiners that are checking a request.")
        self.workers = self._gauge("workers", "Workers that are alive, with their kernels loaded.")
        self.generations = self._counter("generations", "Generations of all runs.")
        self.evaluations = self._counter("evaluations", "Individuals that GDE3 has scored.")
        self.moves = self._counter("moves", "Changes that the local search has tried.")
        self.worker_deaths = self._counter("worker_deaths", "Workers that died and were replaced.")
        self.runs = self._counter("runs", "Ended runs.", "state")
        self.calls = self._counter("calls", "Ended calls.", "method", "code")
        self.resumes = self._counter("resumes", "Runs that went on after losing their worker or server.")
        self.store_up = self._gauge("store_up", "1 while the store can be written, else 0.")
        self.watchers = self._gauge("watchers", "Calls that follow a run.")
        for state in ENDED_STATES:
            self.runs.labels(state)

    def _histogram(self, name: str, meaning: str, buckets: tuple[float, ...], *labels: str) -> Histogram:
        return Histogram(name, meaning, labels, namespace="sheetshop", registry=self.registry, buckets=buckets)

    def _gauge(self, name: str, meaning: str) -> Gauge:
        return Gauge(name, meaning, namespace="sheetshop", registry=self.registry)

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        return Counter(name, meaning, labels, namespace="sheetshop", registry=self.registry)

    def run_started(self, run: run_pb2.Run) -> None:
        self.queue_wait.observe(_seconds_between(run.create_time, run.start_time))

    def run_advanced(self, before: run_pb2.Progress, now: run_pb2.Progress) -> None:
        self.generations.inc(max(0, now.generation - before.generation))
        self.evaluations.inc(max(0, now.evaluations - before.evaluations))
        self.moves.inc(max(0, now.moves - before.moves))
        self.feasible_fraction.set(now.feasible_fraction)
        self.repaired_fraction.set(now.repaired_fraction)

    def search_ended(self, convergence: Convergence, violations_left: int) -> None:
        self.violations_left.observe(violations_left)
        for histogram, seconds in (
            (self.first_legal, convergence.seconds_to_legal()),
            (self.near_final, convergence.seconds_to_near_final()),
        ):
            if seconds is not None:
                histogram.observe(seconds)

    def run_ended(self, run: run_pb2.Run) -> None:
        """Logs it too."""
        structlog.get_logger().info(
            "run ended",
            run_id=run.id,
            state=run_pb2.RunState.Name(run.state),
            stop_reason=run_pb2.StopReason.Name(run.stop_reason),
            generations=run.progress.generation,
            schedules=len(run.front),
        )
        self.runs.labels(run_pb2.RunState.Name(run.state).removeprefix("RUN_STATE_").lower()).inc()
        if run.HasField("start_time"):
            self.run_duration.observe(_seconds_between(run.start_time, run.end_time))
        if run.HasField("generations_to_feasible"):
            self.generations_to_feasible.observe(run.generations_to_feasible)


def _seconds_between(earlier: Timestamp, later: Timestamp) -> float:
    return max(0, later.ToNanoseconds() - earlier.ToNanoseconds()) / 1e9
