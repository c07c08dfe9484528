"""The study's experiments: which runs they need, and what those found."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path

from sheetshop_solver import Algorithm, Fault, Options, Problem
from sheetshop_solver.algorithms import study
from sheetshop_study.batches import Run, RunBatch
from sheetshop_study.measures import Box
from sheetshop_study.subsets import first_jobs, refusals, with_usable_fraction
from sheetshop_study.traces import Trace

BUILT_IN = [Path(__file__).parent / "problems" / f"{kind}-10.json" for kind in ("varied", "uniform", "routed")]
SAFETY_FACTOR = 0.74
SMALL = 5  # jobs: the size at which the study compared its GDE3 with the exact model
EXACT_SIZES = (2, 3, 4, 5, 6, 7, 8, 10)


class Series(Enum):
    """Runs on one problem that differ only in their seed, or for the exact model in their number of jobs."""

    STUDY = "study's GDE3"
    MAIN = "main search"
    EXACT = "exact model"
    SMALL_STUDY = "study's GDE3, first jobs"
    SMALL_MAIN = "main search, first jobs"
    NORMALIZED = "study's GDE3, normalised"
    UNSAFE_STUDY = "study's GDE3, no safety factor"
    UNSAFE_MAIN = "main search, no safety factor"
    SAFE_STUDY = "study's GDE3, safety factor"
    SAFE_MAIN = "main search, safety factor"


@dataclass(frozen=True, slots=True)
class Effort:
    generations: int  # of the study's GDE3
    main_seconds: float
    exact_seconds: float


FULL, QUICK = Effort(study.GENERATIONS, 1.0, 10.0), Effort(20, 0.1, 0.5)


@dataclass(slots=True)
class Case:
    """One problem, and the traces of its runs once they have ended."""

    name: str
    problem: Problem
    total_jobs: int  # before it was cut down
    traces: dict[Series, list[Trace]] = field(default_factory=lambda: defaultdict(list))

    @classmethod
    def of(cls, name: str, problem: Problem, jobs: int) -> "Case":
        return cls(name, first_jobs(problem, jobs), len(problem.jobs))

    @property
    def jobs(self) -> int:
        return len(self.problem.jobs)

    @property
    def faults(self) -> list[Fault]:
        return refusals(self.problem, Algorithm.STUDY) or refusals(self.problem, Algorithm.EXACT)

    @property
    def safety_faults(self) -> list[Fault]:
        """A lot may no longer fit a sheet."""
        return refusals(with_usable_fraction(self.problem, SAFETY_FACTOR), Algorithm.STUDY)

    @property
    def exact_sizes(self) -> list[int]:
        return [*(size for size in EXACT_SIZES if size < self.jobs), self.jobs]

    def exact(self, jobs: int) -> Trace:
        return self.traces[Series.EXACT][self.exact_sizes.index(jobs)]

    @property
    def box(self) -> Box:
        runs = [one for series in (Series.STUDY, Series.MAIN, Series.NORMALIZED) for one in self.traces[series]]
        return Box.around([*runs, self.exact(self.jobs)])


def run_experiments(cases: Sequence[Case], seeds: int, effort: Effort, run_batch: RunBatch) -> None:
    """Fill in each case's traces."""
    planned = [(case, series, run) for case in cases for series, run in _runs(case, seeds, effort)]
    for (case, series, _), trace in zip(planned, run_batch("Experiments", [run for *_, run in planned]), strict=True):
        case.traces[series].append(trace)


def _runs(case: Case, seeds: int, effort: Effort) -> Iterator[tuple[Series, Run]]:
    problem = case.problem
    theirs = Options(algorithm=Algorithm.STUDY, max_generations=effort.generations)
    ours = Options(time_limit=effort.main_seconds)
    pairs = [(problem, Series.STUDY, Series.MAIN)]
    if case.jobs > SMALL:
        pairs.append((first_jobs(problem, SMALL), Series.SMALL_STUDY, Series.SMALL_MAIN))
    if not case.safety_faults:
        pairs.append((with_usable_fraction(problem, 1.0), Series.UNSAFE_STUDY, Series.UNSAFE_MAIN))
        pairs.append((with_usable_fraction(problem, SAFETY_FACTOR), Series.SAFE_STUDY, Series.SAFE_MAIN))
    for seed in range(1, seeds + 1):
        for version, their_series, our_series in pairs:
            yield their_series, (version, replace(theirs, seed=seed))
            yield our_series, (version, replace(ours, seed=seed))
        yield Series.NORMALIZED, (problem, replace(theirs, seed=seed, normalize=True))
    exact = Options(algorithm=Algorithm.EXACT, time_limit=effort.exact_seconds)
    for jobs in case.exact_sizes:
        yield Series.EXACT, (first_jobs(problem, jobs), exact)
