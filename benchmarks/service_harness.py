"""What the service's benchmarks share. They start servers as the tests do, so they need the development set-up."""

import sys
from datetime import timedelta

from google.protobuf.json_format import MessageToDict, ParseDict

from harness import HERE, Json, check
from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import Options, Result

sys.path.insert(0, str(HERE.parent))

from tests import costly_requests as requests
from tests.bad_requests import FAIR_ANSWERS, send_bad_requests
from tests.nginx import Nginx
from tests.postgres import Postgres
from tests.servers import Server, fetch, free_port

__all__ = [
    "FAIR_ANSWERS",
    "Nginx",
    "Postgres",
    "Server",
    "fetch",
    "for_seconds",
    "free_port",
    "is_legal",
    "message",
    "requests",
    "send_bad_requests",
]


def message(problem: Json) -> Problem:
    return ParseDict(problem, Problem())


def for_seconds(seconds: float, seed: int = 1) -> Options:
    return Options(time_limit=timedelta(seconds=seconds), seed=seed)


def is_legal(problem: Json, result: Result) -> bool:
    return not check(problem, MessageToDict(result))[0]
