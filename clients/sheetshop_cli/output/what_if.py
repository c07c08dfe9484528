"""What each idea gains or costs, on standard output."""

import json
from collections.abc import Sequence
from typing import Any

from google.protobuf.json_format import MessageToDict
from rich.text import Text

from sheetshop.v1.problem_pb2 import Problem
from sheetshop_cli.output.results import plain_table, print_table
from sheetshop_cli.output.wording import duration, plain, some_of
from sheetshop_what_if.trials import Outcome, Reference


def print_outcomes(problem: Problem, reference: Reference, outcomes: Sequence[Outcome]) -> None:
    rows = [*reference.unchanged, *outcomes]
    is_priced = any(one.plan and one.plan.metrics.cost for one in rows)
    cost = [plain(f"Cost {problem.currency}".strip())] * is_priced
    table = plain_table("What if", "Sheets", "Tardiness", "Late jobs", "All done in", *cost)
    for one in rows:
        cells = ["no plan"]
        if metrics := one.plan and one.plan.metrics:
            cells = [f"{metrics.sheet_count:,}", duration(metrics.weighted_tardiness_seconds)]
            cells += [f"{metrics.late_job_count:,}", duration(metrics.makespan_seconds)]
            cells += [f"{metrics.cost:,.0f}"] * is_priced
        table.add_row(Text(plain(one.words)), *cells)
    print_table(table)
    print()
    for one in (one for one in reference.unchanged if one.obstacle):
        print(plain(f"{one.words}: {one.obstacle}"))
    for one in outcomes:
        print(plain(f"{one.words}: {reference.verdict(one)}"))
        for fate, names in zip(("on time", "late"), reference.turned(one), strict=True):
            if names:
                print(f"  Then {fate}: {some_of(names, len(names))}")
    print(f"\nEach idea is compared with the re-plan. {reference.caution}".rstrip())


def print_outcomes_as_json(problem: Problem, reference: Reference, outcomes: Sequence[Outcome]) -> None:
    def figures(outcome: Outcome) -> dict[str, Any]:
        if not outcome.plan:
            return {"obstacle": outcome.obstacle}
        return {"metrics": MessageToDict(outcome.plan.metrics, always_print_fields_with_no_presence=True)}

    def idea(outcome: Outcome) -> dict[str, Any]:
        saved, lost = reference.turned(outcome)
        told = {"idea": outcome.words, "verdict": reference.verdict(outcome), "gainSeconds": reference.gain(outcome)}
        return told | figures(outcome) | {"onTimeJobIds": saved, "lateJobIds": lost}

    whole = dict(zip(("inForce", "replanned"), map(figures, reference.unchanged), strict=True))
    print(json.dumps(whole | {"chanceSeconds": reference.chance, "ideas": list(map(idea, outcomes))}, indent=1))
