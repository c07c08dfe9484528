"""What the benchmarks share: running the real command, and printing a table."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE / "tools"))

from check_result import check  # noqa: E402

COMMAND = [sys.executable, "-m", "sheetshop_cli"]
BEST_KNOWN = json.loads((HERE / "problems" / "best_known.json").read_text())

Json = dict[str, Any]
Point = tuple[float, float]


def stored(name: str) -> Json:
    problem: Json = json.loads((HERE / "problems" / f"{name}.json").read_text())
    return problem


def run_command(command: str, problem: Json, *flags: object) -> tuple[Json, float]:
    """The result of `sheetshop COMMAND --json`, passed by the reference checker, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "problem.json"
        path.write_text(json.dumps(problem))
        arguments = [*COMMAND, command, str(path), "--json", *map(str, flags)]
        began = time.monotonic()
        done = subprocess.run(arguments, capture_output=True)
        seconds = time.monotonic() - began
    if done.returncode:
        sys.exit(done.stderr.decode())
    result = json.loads(done.stdout)
    if faults := check(problem, result)[0]:
        sys.exit("\n".join(faults))
    return result, seconds


def point(schedule: Json) -> Point:
    return schedule["metrics"].get("sheetCount", 0), schedule["metrics"].get("weightedTardinessSeconds", 0)


def against_baseline(result: Json) -> float:
    """The least tardiness on no more sheets than the baseline's, as a share of the baseline's."""
    sheets, tardiness = point(result["baseline"])
    return min(late for count, late in map(point, result["schedules"]) if count <= sheets) / tardiness


@contextmanager
def warm_server(*flags: str) -> Iterator[tuple[str, int]]:
    """The address and the process id of a server whose workers are ready."""
    with tempfile.TemporaryDirectory() as folder, open(Path(folder) / "log", "w+") as log:
        arguments = [*COMMAND, "serve", "--port", "0", "--metrics-port", "0", *flags]
        server = subprocess.Popen(arguments, stderr=log, env=os.environ | {"XDG_DATA_HOME": folder})
        try:
            while '"serving"' not in (text := Path(log.name).read_text()):
                if server.poll() is not None:
                    sys.exit(text)
                time.sleep(0.05)
            yield next(json.loads(line)["address"] for line in text.splitlines() if '"listening"' in line), server.pid
        finally:
            server.terminate()
            server.wait()


def peak_megabytes(pid: int) -> float:
    """Linux only."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def print_table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, each row as soon as it is measured."""
    print(f"\n| {' | '.join(heading)} |\n|{'---|' * len(heading)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
