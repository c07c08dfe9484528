"""What the command costs besides its search, with the kernels cached."""

import subprocess
import sys
import time
from functools import partial
from statistics import median

from harness import COMMAND, Json, print_table, run_command, stored
from sheetshop_solver import warm_up

from .runs import CORES
from .session import Rows, Session

LIMIT = 2


def rows(session: Session) -> Rows:
    def helping() -> Json:
        return _row([_seconds(*COMMAND, "--help") for _ in range(5)])

    def solving(name: str) -> Json:
        warm_up()
        flags = ("--time-limit", LIMIT, "--workers", CORES, "--seed")
        return _row([run_command("solve", stored(name), *flags, seed)[1] - LIMIT for seed in session.seeds])

    yield "`sheetshop --help`", helping
    for name in ("mixed-80", "mixed-262")[session.quick :]:
        yield f"`solve` of `{name}`, beyond its {LIMIT} s", partial(solving, name)


def _row(seconds: list[float]) -> Json:
    return {"seconds": seconds, "python": median(_seconds(sys.executable, "-c", "") for _ in range(5))}


def _seconds(*arguments: str) -> float:
    began = time.monotonic()
    subprocess.run(arguments, check=True, stdout=subprocess.DEVNULL)
    return time.monotonic() - began


def report(session: Session, saved: dict[str, Json]) -> None:
    lines = []
    for name, row in saved.items():
        took = median(row["seconds"])
        lines.append([name, f"{took:.2f} s", f"{took / row['python']:.0f}"])
    print_table(["Command", "Time", "÷ an empty Python run"], lines)
