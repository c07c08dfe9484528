"""Turn the schedule in force into the fixed work of the next problem, as the service does for a `basis`."""

import math
from datetime import datetime, timedelta

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.schedule_pb2 import Schedule


def freeze(problem: Problem, schedule: Schedule, now: datetime, window: timedelta = timedelta(0)) -> Problem:
    """The problem from `now` on, with the work fixed that has started by then or starts within the window.

    Solve it with the schedule as the options' `hint`. `now` needs a time zone. What the problem itself fixes or reports
    is the truth, and wins over the schedule. A problem with faults comes back with only its start changed, so that the
    service can name them.
    """
    from sheetshop_service.convert.frozen import frozen_message  # here, since it loads the solver's rules
    from sheetshop_service.errors import BadRequestError

    if now.utcoffset() is None:
        raise ValueError("now needs a time zone")
    start = math.ceil(now.timestamp())
    try:
        return frozen_message(problem, schedule, start, math.ceil(window.total_seconds()))[0]
    except BadRequestError:
        unfrozen = Problem()
        unfrozen.CopyFrom(problem)
        unfrozen.start_time.FromSeconds(start)
        return unfrozen
