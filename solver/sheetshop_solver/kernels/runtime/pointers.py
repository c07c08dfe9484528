"""Pass a named tuple of arrays between compiled functions as one pointer.

numba passes such a tuple by value, seven words for each array, and checks every index for a negative sign. Here that
makes the search and its compilation each take 1.8 times as long. A borrowed tuple reads the same in code:
`draft.tasks[index]` and `len(draft.tasks)`. Its arrays offer nothing else, and an index must not be negative. With
NUMBA_BOUNDSCHECK=1 every index is checked. A field that is itself a named tuple is borrowed with it.
"""

# mypy: allow-untyped-decorators, allow-subclassing-any

import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils, types
from numba.core.imputils import lower_builtin, lower_getattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import infer_getattr, intrinsic, models, register_model

Arrays = TypeVar("Arrays")


class Borrowed(types.Type):
    """A pointer to a named tuple of arrays."""

    def __init__(self, arrays: Any) -> None:
        self.arrays = arrays
        super().__init__(f"Borrowed{arrays.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.arrays


class Span(types.Type):
    """The address and the length of a borrowed array."""

    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Span({item})")


@register_model(Borrowed)
class _BorrowedModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Borrowed) -> None:
        super().__init__(manager, kind, manager.lookup(kind.arrays).get_value_type().as_pointer())


@register_model(Span)
class _SpanModel(models.StructModel):
    def __init__(self, manager: Any, kind: Span) -> None:
        super().__init__(manager, kind, [("data", types.CPointer(kind.item)), ("length", types.intp)])


@infer_getattr
class _BorrowedFields(AttributeTemplate):
    key = Borrowed

    def generic_resolve(self, kind: Borrowed, name: str) -> Borrowed | Span | None:
        if name not in kind.arrays.fields:
            return None
        field = kind.arrays[kind.arrays.fields.index(name)]
        return Span(field.dtype) if isinstance(field, types.Array) else Borrowed(field)


@lower_getattr_generic(Borrowed)
def _load_field(context: Any, builder: Any, kind: Borrowed, pointer: Any, name: str) -> Any:
    position = kind.arrays.fields.index(name)
    array_type, address = kind.arrays[position], cgutils.gep_inbounds(builder, pointer, 0, position)
    if not isinstance(array_type, types.Array):
        return address
    array = context.make_helper(builder, array_type, ref=address)
    span = context.make_helper(builder, Span(array_type.dtype))
    span.data, span.length = array.data, array.nitems
    return span._getvalue()


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    span = context.make_helper(builder, signature.args[0], value=arguments[0])
    if numba.config.BOUNDSCHECK:
        with builder.if_then(builder.icmp_unsigned(">=", arguments[1], span.length), likely=False):
            context.call_conv.return_user_exc(builder, IndexError, ("index is out of bounds",))
    return builder.gep(span.data, [arguments[1]], inbounds=True)


@intrinsic
def _point_at(typing: Any, arrays: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Borrowed(arrays)(arrays), generate


# Valid until the calling function returns.
borrow = cast(Callable[[Arrays], Arrays], _point_at)


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        span = arguments[0]
        return span.item(span, types.intp) if isinstance(span, Span) else None


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        span = arguments[0]
        return types.none(span, types.intp, span.item) if isinstance(span, Span) else None


@infer_global(len)
class _Length(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        return types.intp(arguments[0]) if isinstance(arguments[0], Span) else None


@lower_builtin(operator.getitem, Span, types.intp)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.unpack_value(builder, signature.return_type, _address(context, builder, signature, arguments))


@lower_builtin(operator.setitem, Span, types.intp, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item, address = signature.args[0].item, _address(context, builder, signature, arguments)
    if isinstance(item, types.Record):
        cgutils.raw_memmove(builder, address, arguments[2], context.get_constant(types.intp, 1), item.size)
    else:
        context.pack_value(builder, item, arguments[2], address)
    return context.get_dummy_value()


@lower_builtin(len, Span)
def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.make_helper(builder, signature.args[0], value=arguments[0]).length
