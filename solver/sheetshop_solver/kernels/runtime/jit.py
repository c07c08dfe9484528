"""How kernels are compiled and where they are cached."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])
Records = Any  # a structured array; kernels read its fields as attributes, which numpy's types cannot express

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def source_files() -> list[Path]:
    """All that is compiled into the kernels: their own files, and the constants that they import."""
    solver = Path(__file__).parents[2]
    return [*sorted((solver / "kernels").rglob("*.py")), solver / "model" / "units.py", solver / "parameters.py"]


def cache_folder(name: str, files: Iterable[Path]) -> str | None:
    """A writable folder for what is compiled from this version of some files, if there is one.

    numba notices a change only in a cached function's own file, not in those that it calls. So the folder is named
    after all of them.
    """
    sources = b"".join(path.read_bytes() for path in files)
    version = hashlib.sha256(sources + f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode()).hexdigest()[:16]
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sheetshop")
    folder = os.path.join(root, f"{name}-{version}")
    try:
        os.makedirs(folder, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


CACHE_FOLDER = cache_folder("kernels", source_files())


@contextmanager
def cached_in(folder: str | None) -> Iterator[bool]:
    """numba reads the folder when it decorates, so other users of numba in this process keep their own."""
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        yield folder is not None
    finally:
        numba.config.CACHE_DIR = theirs


def kernel(function: Function) -> Function:
    """An entry point from Python: cached, and run without the GIL."""
    with cached_in(CACHE_FOLDER) as cached:
        return cast(Function, numba.njit(cache=cached, nogil=True, **_OPTIONS)(function))


def routine(function: Function) -> Function:
    """A function that kernels call. It cannot allocate, which spares it numba's reference counting."""
    return _compiled_once(function, forceinline=False)


def inline(function: Function) -> Function:
    """A small routine on the hot path, which is always inlined."""
    return _compiled_once(function, forceinline=True)


class _RoutineLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Holds a routine's code for its callers only.

    numba would optimise and assemble each routine together with all that it calls, and then again inside each caller.
    That makes compiling take 1.5 times as long as doing so only once, in the kernel.
    """

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _RoutineCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _RoutineLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        return super().define_pipelines()


def _compiled_once(function: Function, forceinline: bool) -> Function:
    """Left to itself, numba compiles a function again for each width of integer and each literal that it is given."""
    dispatcher = numba.njit(
        forceinline=forceinline, no_cpython_wrapper=True, pipeline_class=_RoutineCompiler, **_OPTIONS
    )(function)
    compile_for = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else numba.types.unliteral(kind)

    dispatcher.get_call_template = lambda kinds, keywords: compile_for(tuple(map(widened, kinds)), keywords)
    return cast(Function, dispatcher)
