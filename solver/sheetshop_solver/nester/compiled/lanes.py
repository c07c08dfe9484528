"""Eight doubles that the processor works on at once. numba does not vectorise loops as short as a piece's edges."""

# mypy: allow-untyped-decorators, allow-subclassing-any

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

from sheetshop_solver.kernels.runtime.pointers import Span
from sheetshop_solver.nester.compiled.state import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _Lanes()


def _shuffled(builder: Any, lanes: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(lanes, lanes, ir.Constant(ir.VectorType(_INDEX, LANES), order))


def _lesser(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


@intrinsic
def _load(typing: Any, numbers: Span, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = context.make_helper(builder, numbers, value=arguments[0]).data
        address = builder.gep(start, [arguments[1]], inbounds=True)
        return builder.load(builder.bitcast(address, _VECTOR.as_pointer()), align=8)

    return _LANES(numbers, types.intp), generate


@intrinsic
def _dot(typing: Any, xs: Any, ys: Any, x: Any, y: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        firsts = (builder.insert_element(cgutils.get_null_value(_VECTOR), one, _INDEX(0)) for one in arguments[2:])
        factors = (_shuffled(builder, first, [0] * LANES) for first in firsts)
        return builder.fadd(*map(builder.fmul, arguments[:2], factors))

    return _LANES(_LANES, _LANES, types.float64, types.float64), generate


@intrinsic
def _less(typing: Any, one: Any, other: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda context, builder, signature, arguments: builder.fsub(*arguments)


@intrinsic
def _minimum(typing: Any, one: Any, other: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda context, builder, signature, arguments: _lesser(builder, *arguments)


@intrinsic
def _least(typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = arguments[0]
        for away in (4, 2, 1):
            values = _lesser(builder, values, _shuffled(builder, values, [lane ^ away for lane in range(LANES)]))
        return builder.extract_element(values, _INDEX(0))

    return types.float64(_LANES), generate


load = cast(Callable[[Any, int], Any], _load)  # from an index on
dot = cast(Callable[[Any, Any, float, float], Any], _dot)  # of eight vectors with one
less = cast(Callable[[Any, Any], Any], _less)
minimum = cast(Callable[[Any, Any], Any], _minimum)
least = cast(Callable[[Any], float], _least)
