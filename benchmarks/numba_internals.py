"""What the two modules that reach into numba earn: `pointers.py` and the compiler in `jit.py`.

Each is replaced by plain numba in a copy of the solver, which then compiles from nothing and plans 262 jobs.
Times are processor times on one core.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import sheetshop_solver
from harness import HERE, print_table

BY_VALUE = """
from sheetshop_solver.kernels.runtime.jit import inline

@inline
def borrow(arrays):
    return arrays
"""
PLAIN_COMPILER = "_RoutineCompiler = Compiler"
MEASURE = """
import json, sys, time
from sheetshop_client import read_problem
from sheetshop_service.to_model import problem_from
from sheetshop_solver import Control, Options, solve, warm_up

warm_up()
problem, compiled = problem_from(read_problem(sys.argv[1])), time.process_time()
moves = solve(problem, Options(max_generations=20), control=Control(1)).progress.moves
print(json.dumps([compiled, moves / (time.process_time() - compiled)]))
"""


def measure(file: str = "", mode: str = "", text: str = "") -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(Path(sheetshop_solver.__file__).parent, Path(folder) / "sheetshop_solver")
        if file:
            with open(copy / "kernels" / "runtime" / file, mode) as source:
                source.write(text)
        command = [sys.executable, "-c", MEASURE, HERE / "problems" / "mixed-262.json"]
        return json.loads(subprocess.check_output(command, cwd=folder, env=os.environ | {"NUMBA_CACHE_DIR": folder}))


if __name__ == "__main__":
    seconds, speed = measure()
    others = {
        "Without `pointers.py`": ("pointers.py", "w", BY_VALUE),
        "Without `jit.py`'s compiler": ("jit.py", "a", PLAIN_COMPILER),
    }
    rows = ((title, *measure(*change)) for title, change in others.items())
    print(f"As it is, it compiles in {seconds:.0f} s and makes {speed:,.0f} moves a second.")
    print_table(
        ["Kernels", "Time to compile ÷ ours", "Moves a second ÷ ours"],
        ([title, f"{theirs / seconds:.2f}", f"{moves / speed:.2f}"] for title, theirs, moves in rows),
    )
