"""What a request costs to refuse far over each limit, and how the cost of a sound one grows up to it.

python service_limits.py [over|under [PATTERN]] measures one half, and only the rows that match.
"""

import json
import re
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

import grpc
import psutil
from google.protobuf.message_factory import GetMessageClass

from harness import Json, print_table
from service_harness import Server, fetch, requests
from service_sound_problems import SOUND, TIMES_OVER
from sheetshop import json_fields, json_syntax
from sheetshop.v1 import scheduler_pb2 as calls

PATH = "/sheetshop.v1.SchedulerService/ValidateProblem"
PROBLEM = calls.ValidateProblemRequest.DESCRIPTOR.fields_by_name["problem"]
BASIS = calls.ValidateProblemRequest.BASIS_FIELD_NUMBER

Send = Callable[[Server, bytes], str]


def over_grpc(server: Server, body: bytes) -> str:
    try:
        reply = calls.ValidateProblemResponse.FromString(server.channel.unary_unary(PATH)(body))
    except grpc.RpcError as error:
        return str(error.details())
    return reply.errors[0].description if reply.errors else "valid"


def over_http(server: Server, body: bytes) -> str:
    reply = json.loads(fetch(f"http://{server.http_address}{PATH}", body, {"Content-Type": "application/json"})[1])
    return str(reply.get("message") or next((one["description"] for one in reply["errors"]), "valid"))


def as_bytes(problem: Json) -> bytes:
    """An object that stands in the problem many times is read once."""
    known: dict[int, bytes] = {}

    def encoded(value: Json, kind: Any) -> bytes:
        if id(value) not in known:
            inner = {field.json_name: field for field in kind.fields if field.message_type and field.is_repeated}
            lists = {key: items for key, items in value.items() if key in inner and isinstance(items, list)}
            rest = json.dumps({key: item for key, item in value.items() if key not in lists})
            if faults := json_fields.fill(plain := GetMessageClass(kind)(), json_syntax.parse(rest)):
                raise ValueError(faults[0].description)
            known[id(value)] = plain.SerializeToString() + b"".join(
                requests.framed(inner[key].number, encoded(item, inner[key].message_type))
                for key, items in lists.items()
                for item in items
            )
        return known[id(value)]

    return requests.framed(PROBLEM.number, encoded(problem, PROBLEM.message_type))


def as_json(problem: Json) -> bytes:
    return json.dumps({"problem": problem}, separators=(",", ":")).encode()


def far_over(word: str) -> Iterator[tuple[str, Send, bytes]]:
    """Ten times the limit, or as much as a message holds."""
    for path, limit in requests.limited_lists():
        if re.search(word, name := ".".join(path)):
            count = min(max(10 * limit, 500_000), 4_500_000)
            body = requests.flood(*path, count=count)
            if path[0] == "basis":  # whose number differs between the two kinds of request
                body = requests.framed(BASIS, b"")[:1] + body[1:]
            yield f"{count:,} empty {name}", over_grpc, body
            yield "The same as JSON", over_http, requests.json_flood(*path, count=min(count, 2_900_000))
    for name, (made, limit) in SOUND.items():
        if re.search(word, name) and name in TIMES_OVER:
            count = limit * TIMES_OVER[name]
            problem = made(count)
            yield f"{count:,} {name}", over_grpc, as_bytes(problem)
            yield "The same as JSON", over_http, as_json(problem)
    for send in (over_grpc, over_http) if re.search(word, "message") else ():
        yield f"A message of 256 MiB, {send.__name__}", send, b" " * 2**28


def growth(server: Server, word: str) -> Iterator[tuple[str, ...]]:
    for name, (made, limit) in SOUND.items():
        for count in (limit // 10, limit) if re.search(word, name) else ():
            body = as_bytes(made(count))
            yield f"{count:,} {name}", f"{len(body) / 1e6:.1f}", *measured(server, partial(over_grpc, server, body))


def measured(server: Server, ask: Callable[[], str]) -> tuple[str, str, str, str]:
    """Processor seconds and added memory are those of the server and its examiner together."""
    over_http(server, b"{}".ljust(200_000))  # so that an examiner is ready
    processes = [psutil.Process(server.process.pid), *server.examiners()]
    before = last = {one: (sum(one.cpu_times()[:2]), one.memory_info().rss) for one in processes}
    began, answer, most = time.monotonic(), ThreadPoolExecutor(1).submit(ask), 0
    while True:
        is_done = answer.done()
        for one in processes:
            with suppress(psutil.Error):
                last = last | {one: (sum(one.cpu_times()[:2]), one.memory_info().rss)}
        most = max(most, sum(last[one][1] - before[one][1] for one in processes))
        if is_done:
            break
        time.sleep(0.01)
    work = sum(last[one][0] - before[one][0] for one in processes)
    return f"{time.monotonic() - began:.2f}", f"{work:.2f}", f"{most / 1e6:.0f}", answer.result()[:100]


def refusals(server: Server, word: str) -> Iterator[tuple[str, ...]]:
    for name, send, body in far_over(word):
        yield name, f"{len(body) / 1e6:.1f}", *measured(server, partial(send, server, body))


if __name__ == "__main__":
    half, only = [*sys.argv[1:], "", ""][:2]
    heading = ["Request", "MB", "Seconds", "Processor seconds", "MB added", "Answer"]
    with Server("--workers", 1, "--http-port", 0) as running:
        for title, rows in (("over", refusals), ("under", growth)):
            if half in ("", title):
                print_table(heading, rows(running, only))
