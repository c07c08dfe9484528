"""Plans as the page holds them, made by a real server."""

from sheetshop.v1.run_pb2 import ALGORITHM_EDD, Options
from sheetshop_papers.hours import shop_zone
from sheetshop_ui.plans.local_time import LocalTime
from sheetshop_ui.plans.open_plan import EndedRun, OpenPlan


def opened(client, problem, options=None):
    """By due-date order unless the options say otherwise. None if there is no legal plan."""
    result = client.solve(problem, options or Options(algorithm=ALGORITHM_EDD))
    ended = EndedRun(result.run, problem, LocalTime(shop_zone(problem), problem.start_time.seconds))
    return OpenPlan(ended, result.schedules[0]) if result.schedules else None
