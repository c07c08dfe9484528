"""Warm worker processes behind a bounded queue."""

import asyncio
from collections import deque
from collections.abc import Callable

import structlog

from sheetshop.v1 import run_pb2
from sheetshop_service import wire
from sheetshop_service.errors import QueueFullError, UnavailableError
from sheetshop_service.metrics import Metrics
from sheetshop_service.process import WorkerDiedError, WorkerProcess
from sheetshop_service.runs import Run

SECONDS_TO_OBEY = 10  # a worker that takes longer over a cancellation is taken for hung, and replaced
SECONDS_BETWEEN_STARTS = 1  # after a worker has died before it was ready

log = structlog.get_logger()


class Pool:
    """Runs at most `size` runs at once, and shares `cores` among those that are running."""

    def __init__(self, size: int, cores: int, queue_size: int, metrics: Metrics, on_end: Callable[[Run], None]) -> None:
        self._size, self._cores, self._queue_size = size, cores, queue_size
        self._metrics, self._on_end = metrics, on_end
        self._queue: deque[Run] = deque()
        self._arrival = asyncio.Event()
        self._running: dict[Run, WorkerProcess] = {}
        self._keepers: list[asyncio.Task[None]] = []
        self._closing = False
        metrics.queue_depth.set_function(lambda: len(self._queue))
        metrics.busy_workers.set_function(lambda: len(self._running))

    @property
    def cores_for_next_run(self) -> int:
        return max(1, self._cores // (len(self._running) + len(self._queue) + 1))

    async def start(self, on_compile: Callable[[], None]) -> None:
        """Returns when all workers are ready. The first goes alone, so that the kernels are compiled only once."""

        async def add_worker() -> None:
            self._keepers.append(asyncio.create_task(self._keep(await _ready_worker(on_compile))))

        await add_worker()
        await asyncio.gather(*(add_worker() for _ in range(self._size - 1)))

    async def close(self) -> None:
        """Cancel every run, wait for their last fronts, and stop the workers."""
        self._closing = True
        runs = [*self._queue, *self._running]
        for run in runs:
            self.cancel(run)
        await asyncio.gather(*(run.ended.wait() for run in runs))
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.gather(*self._keepers, return_exceptions=True)

    def check_room(self) -> None:
        if self._closing:
            raise UnavailableError("the server is shutting down")
        if len(self._queue) + len(self._running) >= self._size + self._queue_size:
            raise QueueFullError(f"all workers are busy and the queue of {self._queue_size} is full; try again later")

    def submit(self, run: Run) -> None:
        self.check_room()
        self._queue.append(run)
        self._arrival.set()

    def cancel(self, run: Run) -> None:
        if run.ended.is_set() or run.cancelled:
            return
        run.cancelled = True
        if worker := self._running.get(run):
            worker.send(wire.Cancel())
            asyncio.get_running_loop().call_later(
                SECONDS_TO_OBEY, lambda: None if run.ended.is_set() else worker.kill()
            )
        else:
            self._queue.remove(run)
            self._end(run, wire.Failed("cancelled while queued"))

    async def _keep(self, worker: WorkerProcess) -> None:
        """Give a worker one run after another, and replace it when it dies."""
        while True:
            self._metrics.workers.inc()
            try:
                while True:
                    await self._work(worker)
            except WorkerDiedError as error:
                log.error("worker died", pid=worker.pid, cause=str(error))
                self._metrics.worker_deaths.inc()
            finally:
                self._metrics.workers.dec()
                await worker.close()
            worker = await _replacement()

    async def _work(self, worker: WorkerProcess) -> None:
        answer = asyncio.create_task(worker.receive())  # listening from now on shows the death of an idle worker too
        try:
            while not self._queue or answer.done():
                if answer.done():
                    answer.result()
                self._arrival.clear()
                arrival = asyncio.create_task(self._arrival.wait())
                await asyncio.wait([answer, arrival], return_when=asyncio.FIRST_COMPLETED)
                arrival.cancel()
            await self._execute(self._queue.popleft(), worker, answer)
        finally:
            answer.cancel()
            await asyncio.gather(answer, return_exceptions=True)

    async def _execute(self, run: Run, worker: WorkerProcess, started: asyncio.Task[wire.Report]) -> None:
        self._running[run] = worker
        worker.send(wire.Solve(run.problem, run.options, cores=1))
        self._share_cores()
        try:
            await started
            run.start()
            run.log.info("run started", pid=worker.pid)
            self._metrics.run_started(run.message)
            while isinstance(report := await worker.receive(), wire.Advanced):
                self._advance(run, report)
            assert isinstance(report, wire.Solved | wire.Failed)
            self._end(run, report)
        except WorkerDiedError as error:
            if run.message.state == run_pb2.RUN_STATE_QUEUED and not run.cancelled:
                self._queue.appendleft(run)  # the worker was dead before it got this run
                self._arrival.set()
            else:
                self._end(run, wire.Failed(str(error)))
            raise
        finally:
            del self._running[run]
            self._share_cores()

    def _share_cores(self) -> None:
        """Every run has a core, and the idle ones are lent out, the oldest run first."""
        for rank, worker in enumerate(self._running.values()):
            share, spare = divmod(self._cores, len(self._running))
            worker.send(wire.UseCores(share + (rank < spare)))

    def _advance(self, run: Run, report: wire.Advanced) -> None:
        progress = run_pb2.Progress.FromString(report.progress)
        self._metrics.run_advanced(run.message.progress, progress)
        if report.generations_to_feasible is not None:
            run.message.generations_to_feasible = report.generations_to_feasible
        run.advance(progress)

    def _end(self, run: Run, report: wire.Solved | wire.Failed) -> None:
        if isinstance(report, wire.Solved):
            run.end(run_pb2.Run.FromString(report.run), report.pages)
        elif run.cancelled and not report.traceback:
            run.end(run_pb2.Run(state=run_pb2.RUN_STATE_CANCELLED, stop_reason=run_pb2.STOP_REASON_CANCELLED), {})
        else:
            run.log.error("run failed", cause=report.reason, traceback=report.traceback)
            run.end(run_pb2.Run(state=run_pb2.RUN_STATE_FAILED, error=report.reason), {})
        run.log.info(
            "run ended",
            state=run_pb2.RunState.Name(run.message.state),
            stop_reason=run_pb2.StopReason.Name(run.message.stop_reason),
            generations=run.message.progress.generation,
            schedules=len(run.message.front),
        )
        self._metrics.run_ended(run.message)
        self._on_end(run)


async def _ready_worker(on_compile: Callable[[], None]) -> WorkerProcess:
    worker = await WorkerProcess.start()
    try:
        while isinstance(await worker.receive(), wire.Compiling):
            log.info("compiling the kernels; this happens once, and takes under a minute", pid=worker.pid)
            on_compile()
    except BaseException:
        await worker.close()
        raise
    log.info("worker ready", pid=worker.pid)
    return worker


async def _replacement() -> WorkerProcess:
    while True:
        try:
            return await _ready_worker(lambda: None)
        except (WorkerDiedError, OSError) as error:
            log.error("worker did not start", cause=str(error))
            await asyncio.sleep(SECONDS_BETWEEN_STARTS)
