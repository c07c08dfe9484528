"""Re-planning and quoting, three hours into a synthetic shop with shifts and placed parts.

Usage: python benchmarks/replanning.py [kept] [calm] [free] [quote] [--seeds 1 2 3]

The seed picks the shop and the search. The plan in force is the least late on no more sheets than EDD's, after 10 s.
Times are from the call of `freeze`, in a process whose kernels are loaded. tools/plan_changes.py counts changes.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from statistics import median

from google.protobuf.json_format import MessageToDict, ParseDict

from harness import Json, check, print_table

# isort: split
from disturb import NOW, disturb
from make_shop import START, make_problem
from plan_changes import changes
from sheetshop.v1 import problem_pb2
from sheetshop_service.convert.to_messages import problem_message, result_message, schedule_message
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Control, Options, Problem, Progress, Result, Schedule, freeze, solve, warm_up
from sheetshop_solver.model.options import CALM_OBJECTIVES

CORES = 2
EVENTS = ("nothing", "rush", "orders", "breakdown")
NESTING = {"nesting": {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}}


@dataclass
class Replan:
    result: Result
    first: float  # seconds until the first progress
    whole: float
    changes: list[int]  # of each schedule


def model(problem: Json) -> Problem:
    return problem_from(ParseDict(problem, problem_pb2.Problem()))


def least_late(schedules: list[Schedule], sheets: int) -> Schedule:
    lean = [one for one in schedules if one.metrics.sheet_count <= sheets]
    return min(lean or schedules[:1], key=tardiness)


def tardiness(schedule: Schedule) -> float:
    return schedule.metrics.weighted_tardiness_seconds


@cache
def in_force(seed: int, jobs: int) -> tuple[Json, Schedule]:
    problem = make_problem(jobs, "mixed", "spread", seed, True) | NESTING
    result = solve(model(problem), Options(time_limit=10, seed=seed), control=Control(CORES))
    return problem, least_late(result.schedules, result.baseline.metrics.sheet_count)


def replan(seed: int, event: str, jobs: int = 262, **given: object) -> Replan:
    problem, plan = in_force(seed, jobs)
    disturbed, times = model(disturb(problem, event)), list[float]()

    def note(progress: Progress) -> None:
        times.append(time.monotonic() - began)

    began = time.monotonic()
    frozen = freeze(disturbed, plan, int(START.timestamp()) + NOW).problem
    options = replace(Options(hint=plan, objectives=CALM_OBJECTIVES, seed=seed), **given)
    result = solve(frozen, options, note, Control(CORES))
    whole, printed = time.monotonic() - began, MessageToDict(result_message(result))
    if faults := check(MessageToDict(problem_message(frozen)), printed)[0] if jobs < 1000 else []:
        raise RuntimeError("\n".join(faults))
    old = MessageToDict(schedule_message("", plan))
    return Replan(result, min(times, default=whole), whole, [changes(old, one) for one in printed["schedules"]])


def spread(values: list[float], form: str) -> str:
    return f"{median(values):{form}} ({min(values):{form}} to {max(values):{form}})"


def kept(seeds: list[int]) -> Iterator[list[str]]:
    yield [
        "Event",
        "Fewest changes on offer",
        "Seconds to `kept`",
        "Tardiness ÷ `kept`'s at 5 changes",
        "30",
        "200",
        "Any",
    ]
    for event in EVENTS:
        runs = [replan(seed, event, time_limit=5) for seed in seeds]

        def bought(run: Replan, most: float) -> float:
            within = [one for one, count in zip(run.result.schedules, run.changes, strict=True) if count <= most]
            return tardiness(least_late(within, run.result.kept.metrics.sheet_count)) / tardiness(run.result.kept)

        gains = [f"{median(bought(run, most) for run in runs):.2f}" for most in (5, 30, 200, float("inf"))]
        yield [event, f"{max(min(run.changes) for run in runs)}", spread([run.first for run in runs], ".2f"), *gains]


def calm(seeds: list[int]) -> Iterator[list[str]]:
    yield ["Event", "30 changes in 5 s ÷ free in 15 s", "`kept` ÷ free", "Changes of the free plan"]
    ratios, kepts, counts = [], [], []
    for seed in seeds:
        capped, free = replan(seed, "orders", time_limit=5, max_changes=30), replan(seed, "orders", time_limit=15)
        sheets = capped.result.kept.metrics.sheet_count
        best = least_late(free.result.schedules, sheets)
        ratios.append(tardiness(least_late(capped.result.schedules, sheets)) / tardiness(best))
        kepts.append(tardiness(capped.result.kept) / tardiness(best))
        counts.append(best.report.movement.change_count)
    yield ["orders", spread(ratios, ".3f"), spread(kepts, ".3f"), spread(counts, ".0f")]


def free(seeds: list[int]) -> Iterator[list[str]]:
    yield ["Event", "5 s ÷ 30 s from nothing, on no more sheets than `kept`", "On the sheets of the plan from nothing"]
    for event in ("rush", "orders"):
        ratios = []
        for seed in seeds:
            warm = replan(seed, event, time_limit=5).result
            cold = replan(seed, event, time_limit=30, hint=None, objectives=Options().objectives).result
            theirs = least_late(cold.schedules, warm.kept.metrics.sheet_count)
            caps = (warm.kept.metrics.sheet_count, theirs.metrics.sheet_count)
            ratios.append([tardiness(least_late(warm.schedules, cap)) / tardiness(theirs) for cap in caps])
        yield [event, *(spread(column, ".3f") for column in zip(*ratios, strict=True))]


def quote(seeds: list[int]) -> Iterator[list[str]]:
    yield [
        "Jobs",
        "Seconds to the first date",
        "To the whole result",
        "Jobs harmed by it",
        "Dates",
        "Hours to the first",
        "The last",
    ]
    for jobs in (262, 2620):
        runs = [replan(seed, "rush", jobs, quote_job_ids=["WO-90001"]) for seed in seeds]
        harmed, offers = [], [run.result.schedules for run in runs]
        for seed, (first, *_) in zip(seeds, offers, strict=True):
            problem, plan = in_force(seed, jobs)
            dues, ends = (
                {job.id: job.due_time for job in model(problem).jobs},
                {j.job_id: j.completion_time for j in first.report.jobs},
            )
            harmed.append(sum(ends[j.job_id] > max(j.completion_time, dues[j.job_id]) for j in plan.report.jobs))
        hours = [
            [(one[at].report.quote.completion_time - one[at].start_time) / 3600 for one in offers] for at in (0, -1)
        ]
        times = (spread([run.first for run in runs], ".2f"), spread([run.whole for run in runs], ".2f"))
        yield [
            f"{jobs:,}",
            *times,
            f"{max(harmed)}",
            spread([len(one) for one in offers], ".0f"),
            *(spread(h, ".1f") for h in hours),
        ]


SECTIONS = {"kept": kept, "calm": calm, "free": free, "quote": quote}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", default=list(SECTIONS))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()
    warm_up()
    for name in arguments.sections:
        rows = SECTIONS[name](arguments.seeds)
        print_table(next(rows), rows)
