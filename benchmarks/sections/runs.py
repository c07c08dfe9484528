"""One run of our search in this process, and the measures taken from it."""

import math
import time
from collections.abc import Iterable, Sequence

from google.protobuf.json_format import MessageToDict, ParseDict

from harness import Json, Point, check, point
from sheetshop.v1.problem_pb2 import Problem
from sheetshop_service.convert.to_messages import result_message
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Algorithm, Control, Options, Progress, Result, solve, warm_up

CORES = 2

Trace = Sequence[Sequence[float]]  # seconds, and the least tardiness by then on no more sheets than EDD's


def search(problem: Json, seconds: float, seed: int, cores: int = CORES, warm_start: bool = True) -> Json:
    """The clock starts at the call of `solve`, so it counts validation, the baseline and the search's set-up."""
    model, stream = problem_from(ParseDict(problem, Problem())), list[tuple[float, Progress]]()
    options = Options(time_limit=seconds, seed=seed, warm_start=warm_start)
    warm_up()
    began = time.monotonic()
    result = solve(model, options, lambda progress: stream.append((time.monotonic() - began, progress)), Control(cores))
    ended, answer = time.monotonic() - began, _checked(problem, result)
    front, edd = [point(one) for one in answer["schedules"]], point(answer["baseline"])
    fronts = [(at, [(m.sheet_count, m.weighted_tardiness_seconds) for m in one.front]) for at, one in stream]
    trace = []
    for at, points in [*fronts, (ended, front)]:
        if (late := least_tardiness(points, edd[0])) < value_at(trace, at):
            trace.append((at, late))
    speed = result.progress.moves / result.progress.elapsed if result.progress else 0
    return {"seed": seed, "seconds": ended, "front": front, "edd": edd, "trace": trace, "moves_per_second": speed}


def baseline(problem: Json) -> Json:
    result = solve(problem_from(ParseDict(problem, Problem())), Options(algorithm=Algorithm.EDD))
    return _checked(problem, result)["baseline"]


def _checked(problem: Json, result: Result) -> Json:
    answer = MessageToDict(result_message(result))
    if faults := check(problem, answer)[0]:
        raise RuntimeError("\n".join(["our result breaks the rules:", *faults]))
    return answer


def least_tardiness(front: Iterable[Point], sheets: float) -> float:
    return min((late for count, late in front if count <= sheets), default=math.inf)


def share_of_edd(run: Json) -> float:
    """The least tardiness on no more sheets than EDD's, over EDD's."""
    return least_tardiness(run["front"], run["edd"][0]) / run["edd"][1]


def value_at(trace: Trace, seconds: float) -> float:
    return min((late for at, late in trace if at <= seconds), default=math.inf)


def time_to(trace: Trace, tardiness: float) -> float:
    return min((at for at, late in trace if late <= tardiness), default=math.inf)
