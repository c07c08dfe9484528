"""Count the lists of a JSON request from its brackets and commas alone, without making an object for any entry."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from google.protobuf.descriptor import Descriptor
from numpy.typing import NDArray

from sheetshop_service.admission.census.lists import counted, too_many

OBJECTS, VALUES = 3_000_000, 8_000_000
DEPTH = 10  # no list of the API lies deeper
PIECE_BYTES = 2**18

Places: TypeAlias = NDArray[np.int32]

_QUOTE, _OPENS, _CLOSES, _COMMA = 1, 2, 3, 4
_KINDS = bytes(
    {'"': _QUOTE, "[": _OPENS, "{": _OPENS, "]": _CLOSES, "}": _CLOSES, ",": _COMMA}.get(chr(byte), 0)
    for byte in range(256)
)


def check(body: bytes, request: Descriptor) -> None:
    skeleton = _Skeleton(body)
    skeleton.check(request, "", 1, np.ones(len(skeleton.opens[1]), bool))


class _Skeleton:
    """By depth: where each object or list opens, where the last text before it ends, and where the commas are."""

    def __init__(self, body: bytes) -> None:
        self._bytes = np.frombuffer(body, np.uint8)
        opens, keys, commas = ([[np.empty(0, np.int32)] for _ in range(DEPTH + 3)] for _ in range(3))
        depth = objects = values = 0
        for places, kinds, quotes in _marks(body):
            depths = depth + np.cumsum((kinds == _OPENS).astype(np.int32) - (kinds == _CLOSES))
            if (objects := objects + int((kinds == _OPENS).sum())) > OBJECTS:
                raise too_many("request", "objects and lists", OBJECTS)
            if (values := values + int((kinds == _COMMA).sum())) > VALUES:
                raise too_many("request", "values", VALUES)
            for level in range(max(1, depths.min()), min(DEPTH, depths.max()) + 1):
                opens[level].append(here := places[(depths == level) & (kinds == _OPENS)])
                keys[level].append(quotes[np.searchsorted(quotes, here) - 1])
                commas[level].append(places[(depths == level) & (kinds == _COMMA)])
            depth = depths[-1]
        self.opens, self._keys, self._commas = ([np.concatenate(one) for one in kind] for kind in (opens, keys, commas))

    def check(self, message: Descriptor, path: str, depth: int, chosen: NDArray[np.bool_]) -> None:
        """`chosen` tells which of the objects at this depth are such messages."""
        if not chosen.any():
            return
        members = self._inside(depth, chosen)
        for one in counted(message).values():
            named = np.zeros_like(members)
            for name in {one.field.name, one.field.json_name}:
                named[self._named(depth + 1, np.flatnonzero(members), name)] = True
            inner = f"{path}{one.field.json_name}."
            if one.field.is_repeated and named.any():
                entries = self._entries(depth + 1)[named]
                one.check(path, int(entries.sum()), int(entries.max()))
                if one.inner:
                    self.check(one.inner, inner, depth + 2, self._inside(depth + 1, named))
            elif one.inner:
                self.check(one.inner, inner, depth + 1, named)

    def _inside(self, depth: int, chosen: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return chosen[np.searchsorted(self.opens[depth], self.opens[depth + 1]) - 1]

    def _named(self, depth: int, among: NDArray[np.intp], name: str) -> NDArray[np.intp]:
        for back, byte in enumerate(reversed(f'"{name}'.encode()), 1):
            among = among[self._bytes.take(self._keys[depth][among] - back, mode="clip") == byte]
        return among

    def _entries(self, depth: int) -> NDArray[np.intp]:
        """A list without a comma counts as empty, so that none is ever counted too long."""
        commas = np.diff(np.searchsorted(self._commas[depth], self.opens[depth]), append=len(self._commas[depth]))
        return commas + (commas > 0)


def _marks(body: bytes) -> Iterator[tuple[Places, NDArray[np.uint8], Places]]:
    """Piece by piece: the places and kinds of the marks outside texts, and the quotes from the last one before."""
    quotes, in_text, escape = np.zeros(1, np.int32), False, b""
    for start in range(0, len(body), PIECE_BYTES):
        piece = (escape + body[start : start + PIECE_BYTES]).replace(b"\\\\", b"__").replace(b'\\"', b"__")
        piece, escape = piece[len(escape) :], b"\\" if piece.endswith(b"\\") else b""
        kinds = np.frombuffer(piece.translate(_KINDS), np.uint8)
        found = np.flatnonzero(kinds != 0)
        places, kinds = (found + start).astype(np.int32), kinds[found]
        is_quote = kinds == _QUOTE
        outside = (np.logical_xor.accumulate(is_quote) == in_text) & ~is_quote
        quotes = np.concatenate([quotes[-1:], places[is_quote]])
        in_text ^= len(quotes) % 2 == 0
        if outside.any():
            yield places[outside], kinds[outside], quotes
