"""The report: one page, its plots, and the points behind them."""

from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from sheetshop_study import findings, plots
from sheetshop_study.experiments import SAFETY_FACTOR, SMALL, Case, Effort, Series
from sheetshop_study.tables import Table, write_csv

PAGE, POINTS = "report.html", "fronts.csv"

_HEAD = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>sheetshop study</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem; color: #222 }
h2 { margin-top: 2.5rem } img { max-width: 100% }
table { border-collapse: collapse; display: block; overflow-x: auto; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .8rem; text-align: right; border-bottom: 1px solid #ddd } tr > :first-child { text-align: left }
</style>
<h1>The study's experiments</h1>"""


def write_report(cases: Sequence[Case], effort: Effort, synthetic: bool, folder: Path) -> None:
    parts = [_HEAD, *_introduction(cases, effort, synthetic), *_sections(cases, folder)]
    (folder / PAGE).write_text("\n".join(parts) + "\n</html>\n", encoding="utf-8")
    points = (
        [case.name, series.value, jobs, trace.options.seed, *point]
        for case in cases
        for series, traces in case.traces.items()
        for trace, jobs in zip(traces, _job_counts(case, series), strict=True)
        for point in trace.front
    )
    write_csv(folder / POINTS, ["problem", "series", "jobs", "seed", "waste_m2", "tardiness_seconds"], points)


def _job_counts(case: Case, series: Series) -> list[int]:
    jobs = SMALL if series in (Series.SMALL_STUDY, Series.SMALL_MAIN) else case.jobs
    return case.exact_sizes if series is Series.EXACT else [jobs] * len(case.traces[series])


def _introduction(cases: Sequence[Case], effort: Effort, synthetic: bool) -> Iterator[str]:
    yield _text(
        f"The experiments of Weijers (2023), on {'built-in synthetic problems' if synthetic else 'these problems'}. "
        f"Each search ran on one core, with seeds 1 to {len(cases[0].traces[Series.STUDY])}: the study's GDE3 for "
        f"{effort.generations} generations with CR 1 and F 1, and the main search for {effort.main_seconds:g} s. "
        f"The exact model had {effort.exact_seconds:g} s. EDD is the shop's earliest-due-date policy. "
        f"A ± gives the standard deviation over seeds. Every point of every front is in {POINTS}."
    )
    rows = [
        [
            case.name,
            f"{case.jobs}" if case.jobs == case.total_jobs else f"the first {case.jobs} of {case.total_jobs:,}",
            f"{case.traces[Series.STUDY][0].options.population_size:,}",
        ]
        for case in cases
    ]
    yield _table(Table(["Problem", "Jobs", "The study's N"], rows))


def _sections(cases: Sequence[Case], folder: Path) -> Iterator[str]:
    def section(title: str, name: str, figure: Figure, table: Table, text: str) -> str:
        figure.savefig(folder / f"{name}.png")
        return f'<h2>{title}</h2>\n{_text(text)}\n<img src="{name}.png" alt="{title}">\n{_table(table)}'

    levels = "The table gives the least weighted tardiness, in seconds, with no more than each level of waste."
    yield section(
        "Fronts",
        "fronts",
        plots.fronts(cases, small=False),
        findings.levels(cases, small=False),
        f"{levels} Where the exact model is unfinished, its points are only the best that it found in time.",
    )
    if larger := [case for case in cases if case.jobs > SMALL]:
        yield section(
            f"Fronts of the first {SMALL} jobs",
            "fronts-small",
            plots.fronts(larger, small=True),
            findings.levels(larger, small=True),
            f"This is the size at which the study held its GDE3 against the exact model. {levels}",
        )
    yield section(
        "Convergence",
        "convergence",
        plots.convergence(cases),
        findings.convergence(cases),
        "The running metric is the distance from a generation's front to the last one, here of the study's GDE3. "
        "The table gives the generation at which the whole population is feasible. Hypervolume is the share that a "
        "front dominates of a box from the best values of any run to a tenth beyond the worst. A run beats EDD if it "
        "has less tardiness with no more waste.",
    )
    yield section(
        "The exact model's run time",
        "exact",
        plots.exact_times(cases),
        findings.exact_times(cases),
        "Seconds to prove the whole front of a problem's first jobs.",
    )
    yield section(
        "Normalisation",
        "normalization",
        plots.normalization(cases),
        findings.normalization(cases),
        "The study's GDE3 on the same seeds, with and without scaling the objectives between estimated ideal and "
        "nadir points. Estimating the ideal point takes two more runs.",
    )
    title = f"A safety factor of {SAFETY_FACTOR}"
    if fitting := [case for case in cases if not case.safety_faults]:
        text = (
            f"The best front over all seeds when all of a sheet's area may be used, and when {SAFETY_FACTOR:.0%} may."
        )
        yield section(title, "safety", plots.safety(fitting), findings.safety(fitting), text)
    else:
        yield f"<h2>{title}</h2>"
    for case in cases:
        if faults := case.safety_faults:
            yield _text(f"{case.name} is left out, because with the factor it is refused: {faults[0].description}")


def _text(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _table(table: Table) -> str:
    rows = [("th", table.heading), *(("td", row) for row in table.rows)]
    lines = ("<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>" for tag, row in rows)
    return "\n".join(["<table>", *lines, "</table>"])
