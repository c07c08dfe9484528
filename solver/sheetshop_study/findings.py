"""The tables of the report."""

from collections.abc import Sequence

from sheetshop_solver import StopReason
from sheetshop_study.experiments import SAFETY_FACTOR, SMALL, Case, Series
from sheetshop_study.measures import Box, Spread, best_front, generations_to_feasible, tardiness_by_waste
from sheetshop_study.tables import Table, feasibility_text, spread_text
from sheetshop_study.traces import Trace


def _hypervolume(box: Box, traces: Sequence[Trace]) -> str:
    return spread_text(Spread.of(box.hypervolume(one.front) for one in traces), ".3f")


def _seconds(traces: Sequence[Trace]) -> str:
    return f"{Spread.of(one.seconds for one in traces).mean:.2f}"


def _beats_baseline(trace: Trace) -> bool:
    return any(waste <= trace.baseline[0] and late < trace.baseline[1] for waste, late in trace.front)


def levels(cases: Sequence[Case], small: bool) -> Table:
    rows = []
    for case in cases:
        exact = case.exact(SMALL if small else case.jobs)
        series = (Series.SMALL_STUDY, Series.SMALL_MAIN) if small else (Series.STUDY, Series.MAIN)
        columns = [*(case.traces[one] for one in series), [exact]]
        wastes = sorted({exact.baseline[0], *(waste for runs in columns for one in runs for waste, _ in one.front)})
        spreads = [(tardiness_by_waste(runs, wastes), len(runs)) for runs in columns]
        for waste in wastes:
            cells = [spread_text(spread.get(waste), ",.0f", runs) for spread, runs in spreads]
            cells[-1] += "" if exact.stop_reason is StopReason.OPTIMAL else " (unfinished)"
            baseline = f"{exact.baseline[1]:,.0f}" if waste == exact.baseline[0] else ""
            rows.append([case.name, f"{waste:,.2f}", baseline, *cells])
    return Table(["Problem", "Waste (m²)", "EDD", "Study's GDE3", "Main search", "Exact"], rows)


def convergence(cases: Sequence[Case]) -> Table:
    rows = [
        [
            case.name,
            series.value,
            feasibility_text(generations_to_feasible(traces), len(traces)),
            _hypervolume(case.box, traces),
            f"{sum(map(_beats_baseline, traces))} of {len(traces)}",
            _seconds(traces),
        ]
        for case in cases
        for series in (Series.STUDY, Series.MAIN)
        if (traces := case.traces[series])
    ]
    return Table(["Problem", "Algorithm", "All feasible at", "Hypervolume", "Beats EDD", "Seconds"], rows)


def exact_times(cases: Sequence[Case]) -> Table:
    def cell(case: Case, jobs: int) -> str:
        if jobs not in case.exact_sizes:
            return ""
        trace = case.exact(jobs)
        return f"{trace.seconds:.2f}" if trace.stop_reason is StopReason.OPTIMAL else "unfinished"

    sizes = sorted({jobs for case in cases for jobs in case.exact_sizes})
    rows = [[case.name, *(cell(case, jobs) for jobs in sizes)] for case in cases]
    return Table(["Problem", *(f"{jobs} jobs" for jobs in sizes)], rows)


def normalization(cases: Sequence[Case]) -> Table:
    rows = []
    for case in cases:
        plain, scaled = case.traces[Series.STUDY], case.traces[Series.NORMALIZED]
        same = sum(one.front == other.front for one, other in zip(plain, scaled, strict=True))
        volumes = (_hypervolume(case.box, traces) for traces in (plain, scaled))
        rows.append([case.name, *volumes, f"{same} of {len(plain)}", _seconds(plain), _seconds(scaled)])
    return Table(["Problem", "Hypervolume", "normalised", "Seeds with the same front", "Seconds", "normalised"], rows)


def safety(cases: Sequence[Case]) -> Table:
    rows = []
    for case in cases:
        for algorithm, pair in (
            (Series.STUDY, (Series.UNSAFE_STUDY, Series.SAFE_STUDY)),
            (Series.MAIN, (Series.UNSAFE_MAIN, Series.SAFE_MAIN)),
        ):
            fronts = [best_front(case.traces[series]) for series in pair]
            wastes = (f"{front[0][0]:,.2f}" if front else "–" for front in fronts)
            rows.append([case.name, algorithm.value, *(str(len(front)) for front in fronts), *wastes])
    factor = f"with {SAFETY_FACTOR}"
    return Table(["Problem", "Algorithm", "Points on the front", factor, "Least waste (m²)", factor], rows)
