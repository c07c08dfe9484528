"""The nester as a C function of one address, which Python and the search both call."""

import ctypes
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from sheetshop_solver.kernels.runtime import jit
from sheetshop_solver.kernels.runtime.pointers import Borrowed
from sheetshop_solver.nester.compiled.answers import answer
from sheetshop_solver.nester.compiled.state import Nest

WORDS_OF_AN_ARRAY = 7  # as numba keeps one


def source_files() -> list[Path]:
    """All that is compiled into the nester."""
    here, kernels = Path(__file__).parent, Path(jit.__file__).parents[1]
    shared = [*sorted((kernels / "runtime").glob("*.py")), kernels / "state" / "question.py"]
    return [*sorted(here.glob("*.py")), *shared]


@intrinsic  # type: ignore[untyped-decorator]
def _store(typing: Any, arrays: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[0], builder.inttoptr(arguments[1], arguments[0].type.as_pointer()))
        return context.get_dummy_value()

    return numba.types.none(arrays, numba.int64), generate


def _pin(nest: Nest, address: int) -> None:
    _store(nest, address)


@cache
def _compiled(kind: Any) -> tuple[Any, Callable[[Nest, int], None]]:
    with jit.cached_in(jit.cache_folder("nester", source_files())) as cached:
        function = numba.cfunc(numba.int64(Borrowed(kind)), cache=cached, error_model="numpy", _nrt=False)(answer)
        return function, numba.njit(cache=cached, _nrt=False)(_pin)


def pinned(nest: Nest) -> tuple[Callable[[], int], NDArray[np.int64]]:
    """A call of the nester on these arrays, and the memory that lists them, which the caller must keep."""
    (function, pin), memory = _compiled(numba.typeof(nest)), np.zeros(WORDS_OF_AN_ARRAY * len(nest), np.int64)
    pin(nest, address := memory.ctypes.data)
    nest.question["function"], nest.question["nest"] = function.address, address
    call = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(function.address)
    return lambda: int(call(address)), memory
