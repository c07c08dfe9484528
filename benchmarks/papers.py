"""What each paper costs at 262 and 2,620 jobs, with shifts and nesting, beside making the EDD schedule itself."""

import time
from collections.abc import Callable
from typing import Any

from harness import print_table
from make_shop import make_problem
from service_harness import message
from sheetshop_papers import Plan, layouts_zip, report, tasks_csv, workbook
from sheetshop_service.convert.to_messages import result_message
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Algorithm, Options, solve


def timed(work: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    began = time.process_time()
    return work(*arguments), time.process_time() - began


if __name__ == "__main__":
    rows = []
    for jobs in (10, 262, 2_620):  # the first only loads the libraries
        shop = make_problem(jobs, "mixed", "spread", 1, plant=True)
        problem = message(shop | {"nesting": {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 8, "marginMm": 10}})
        result, baseline = timed(solve, problem_from(problem), Options(algorithm=Algorithm.EDD))
        plan = Plan(problem, result_message(result).baseline)
        for write in (workbook, tasks_csv, report, layouts_zip):
            paper, seconds = timed(write, plan)
            figures = (f"{len(paper) / 1e6:.1f}", f"{seconds:.2f}", f"{seconds / baseline:.1f}")
            rows.append([jobs, len(plan.sheets), write.__name__, *figures])
    print_table(["Jobs", "Sheets", "Paper", "MB", "CPU seconds", "Times the EDD schedule"], rows[4:])
