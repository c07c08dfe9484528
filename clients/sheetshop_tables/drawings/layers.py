"""Which lines of a drawing are cut. A layer's name and state, and dashes, say that one is not."""

import functools
import re
from collections.abc import Mapping
from typing import Any

from sheetshop_tables.outcome.wording import quoted
from sheetshop_tables.vocabulary.words import hints_at

_DASHED = re.compile("cent|dash|hidden|phantom|dot|divide|border|iso[0-9]", re.IGNORECASE)
_LONGEST_NAME = 255


class Layers:
    """`chosen` says by a layer's name whether it is cut, whatever else suggests."""

    def __init__(self, document: Any, chosen: Mapping[str, bool]) -> None:
        self._layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
        self._line_types = {one.dxf.name.casefold(): one for one in document.linetypes}
        self._chosen = {name.casefold(): is_cut for name, is_cut in chosen.items()}
        self.why_not_cut = functools.cache(self._why_not_cut)

    def _why_not_cut(self, name: str, line_type: str) -> str:
        """What such lines are called in a note. Empty if they are cut."""
        layer, named = self._layers.get(name.casefold()), f"layer {quoted(name)}"
        if (is_cut := self._chosen.get(name.casefold())) is not None:
            return "" if is_cut else named
        if layer is not None and (layer.is_off() or layer.is_frozen()):
            return f"the hidden {named}"
        if hints_at(name[:_LONGEST_NAME], "notCut") and not hints_at(name[:_LONGEST_NAME], "cut"):
            return named
        if line_type.casefold() == "bylayer":
            line_type = layer.dxf.linetype if layer is not None else "continuous"
        return "dashed lines" if self._is_dashed(line_type) else ""

    def _is_dashed(self, name: str) -> bool:
        if (known := self._line_types.get(name.casefold())) is not None:
            return any(code == 49 and length < 0 for code, length in known.pattern_tags.tags) or (
                bool(_DASHED.search(name)) and not any(code == 49 for code, _ in known.pattern_tags.tags)
            )
        return bool(_DASHED.search(name))
