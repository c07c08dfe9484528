"""The figures. They use no window and no global state of matplotlib."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sheetshop_solver import StopReason
from sheetshop_study.experiments import SAFETY_FACTOR, SMALL, Case, Series
from sheetshop_study.measures import best_front, running_metric
from sheetshop_study.traces import Point, Trace
from sheetshop_study.tuning import Tuning

BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"  # told apart with any colour vision
COLUMNS = 3
TITLE_LENGTH = 40

# A file's name may be in a script that the font lacks. The report's tables still show it.
warnings.filterwarnings("ignore", "Glyph .* missing from font")


def _panels(titles: Sequence[str], x: str, y: str) -> tuple[Figure, list[Axes]]:
    columns, rows = min(COLUMNS, len(titles)), -(-len(titles) // COLUMNS)
    figure = Figure((max(7.5, 4.2 * columns), 3.4 * rows + 0.5), dpi=110, layout="constrained")
    panels = [figure.add_subplot(rows, columns, number) for number in range(1, len(titles) + 1)]
    for panel, title in zip(panels, titles, strict=True):
        panel.set_title(title if len(title) <= TITLE_LENGTH else f"…{title[-TITLE_LENGTH:]}", parse_math=False)
        panel.set(xlabel=x, ylabel=y)
        panel.grid(alpha=0.25)
    return figure, panels


def _with_legend(figure: Figure) -> Figure:
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def _front(panel: Axes, front: Sequence[Point], **style: Any) -> None:
    panel.step([waste for waste, _ in front], [late / 3600 for _, late in front], where="post", **style)


def _front_panels(titles: Sequence[str]) -> tuple[Figure, list[Axes]]:
    return _panels(titles, "Waste (m²)", "Weighted tardiness (h)")


def fronts(cases: Sequence[Case], small: bool) -> Figure:
    sizes = [SMALL if small else case.jobs for case in cases]
    theirs, ours = (Series.SMALL_STUDY, Series.SMALL_MAIN) if small else (Series.STUDY, Series.MAIN)
    figure, panels = _front_panels([f"{case.name}, first {SMALL} jobs" if small else case.name for case in cases])
    for panel, case, jobs in zip(panels, cases, sizes, strict=True):
        for series, color, label in ((theirs, ORANGE, "Study's GDE3"), (ours, BLUE, "Main search")):
            for one in case.traces[series]:
                _front(panel, one.front, color=color, marker="o", markersize=4, alpha=0.55, label=f"{label}, each seed")
        exact = case.exact(jobs)
        marker, label = (
            ("s", "Exact, proven") if exact.stop_reason is StopReason.OPTIMAL else ("D", "Exact, unfinished")
        )
        _front(panel, exact.front, color="black", marker=marker, fillstyle="none", markersize=9, lw=0, label=label)
        _front(panel, [exact.baseline], color=RED, marker="x", markersize=10, markeredgewidth=2, lw=0, label="EDD")
    return _with_legend(figure)


def convergence(cases: Sequence[Case]) -> Figure:
    figure, panels = _panels([case.name for case in cases], "Generation", "Running metric")
    for panel, case in zip(panels, cases, strict=True):
        for one in case.traces[Series.STUDY]:
            distances = running_metric(one)
            panel.plot(list(distances), list(distances.values()), color=ORANGE, alpha=0.7, label="Each seed")
            if one.generations_to_feasible:
                panel.axvline(one.generations_to_feasible, color="grey", ls=":", label="Whole population feasible")
        panel.set_ylim(bottom=0)
    return _with_legend(figure)


def exact_times(cases: Sequence[Case]) -> Figure:
    figure, panels = _panels([case.name for case in cases], "Jobs", "Seconds")
    for panel, case in zip(panels, cases, strict=True):
        runs = list(zip(case.exact_sizes, case.traces[Series.EXACT], strict=True))
        for is_proven, marker, color, label in ((True, "o-", GREEN, "Front proven"), (False, "^", RED, "Unfinished")):
            points = [(n, one.seconds) for n, one in runs if (one.stop_reason is StopReason.OPTIMAL) == is_proven]
            if points:
                panel.plot(*zip(*points, strict=True), marker, color=color, label=label)
        panel.set_yscale("log")
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    return _with_legend(figure)


def normalization(cases: Sequence[Case]) -> Figure:
    figure, panels = _panels([case.name for case in cases], "Generation", "Mean hypervolume")
    for panel, case in zip(panels, cases, strict=True):
        for series, style, color, label in (
            (Series.STUDY, "-", ORANGE, "Not normalised"),
            (Series.NORMALIZED, "--", "black", "Normalised"),
        ):
            means = _mean_hypervolumes(case, case.traces[series])
            panel.plot(range(1, len(means) + 1), means, style, color=color, label=label)
    return _with_legend(figure)


def _mean_hypervolumes(case: Case, traces: Sequence[Trace]) -> list[float]:
    box, generations = case.box, zip(*(one.fronts for one in traces), strict=False)
    return [float(np.mean([box.hypervolume(front) for front in seeds])) for seeds in generations]


def safety(cases: Sequence[Case]) -> Figure:
    figure, panels = _front_panels([case.name for case in cases])
    for panel, case in zip(panels, cases, strict=True):
        for series, color, style, marker, label in (
            (Series.UNSAFE_STUDY, ORANGE, "-", "o", "Study's GDE3, no factor"),
            (Series.SAFE_STUDY, ORANGE, "--", "x", f"with {SAFETY_FACTOR}"),
            (Series.UNSAFE_MAIN, BLUE, "-", "o", "Main search, no factor"),
            (Series.SAFE_MAIN, BLUE, "--", "x", f"with {SAFETY_FACTOR} "),
        ):
            front = best_front(case.traces[series])
            _front(panel, front, color=color, ls=style, marker=marker, fillstyle="none", markersize=8, label=label)
    return _with_legend(figure)


def tuning(found: Tuning) -> Figure:
    """A row for each stage, and in it a map of CR and F for each N."""
    sizes = {stage: sorted({one.setting.size for one in found.scores if one.stage == stage}) for stage in (1, 2)}
    columns = max(map(len, sizes.values()))
    figure = Figure((2.7 * columns + 1.5, 6), dpi=110, layout="constrained")
    means = [score.hypervolume.mean for score in found.scores]
    # A few hopeless settings would otherwise take most of the colours.
    lowest, highest = min(float(np.quantile(means, 0.15)), max(means) - 0.01), max(means)
    for stage, column, size in [(row, *entry) for row in sizes for entry in enumerate(sizes[row], 1)]:
        cells = {one.setting[1:]: one for one in found.scores if (one.stage, one.setting.size) == (stage, size)}
        rates, factors = (sorted({key[axis] for key in cells}) for axis in (0, 1))
        panel = figure.add_subplot(2, columns, (stage - 1) * columns + column)
        grid = [[cells[rate, factor].hypervolume.mean for rate in rates] for factor in factors]
        image = panel.imshow(grid, origin="lower", vmin=lowest, vmax=highest)
        panel.set(title=f"Stage {stage}, N = {size:g}{'D' if found.per_gene else ''}", xlabel="CR", ylabel="F")
        panel.set_xticks(range(len(rates)), [f"{rate:g}" for rate in rates])
        panel.set_yticks(range(len(factors)), [f"{factor:g}" for factor in factors])
        if (best := found.scores[0]) in cells.values():
            place = rates.index(best.setting.crossover_rate), factors.index(best.setting.scale_factor)
            panel.plot(*place, "*", color=RED, markersize=16, label="Chosen")
    figure.colorbar(image, ax=figure.axes, label="Mean hypervolume", extend="min", shrink=0.8)
    return _with_legend(figure)
