import ast
import importlib.util
from pathlib import Path

from sheetshop_solver.kernels.runtime.jit import source_files


def test_the_cache_is_named_after_every_file_that_is_compiled_into_the_kernels():
    nodes = (node for path in source_files() for node in ast.walk(ast.parse(path.read_bytes())))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom) and "sheetshop" in node.module}
    assert {Path(importlib.util.find_spec(name).origin) for name in modules} <= set(source_files())
    assert {"annealer.py", "times.py", "parameters.py"} <= {path.name for path in source_files()}
