"""A search's front and counts as bytes, from which another process can go on."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field, fields

import numpy as np

from sheetshop_solver.evolution import Matrix
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state.data import Data
from sheetshop_solver.kernels.state.genes import gene_count

FORMAT = 1  # raise it when genes change their meaning
LAYOUTS = "layouts_"  # before the names of those arrays


@dataclass(frozen=True, slots=True)
class Checkpoint:
    genes: Matrix  # of the front
    generation: int
    evaluations: int
    moves: int
    elapsed: float
    hypervolume: float
    generations_to_feasible: int  # 0: not yet
    layouts: Mapping[str, Records] = field(default_factory=dict)  # of the front's true shapes

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        own = {one.name: getattr(self, one.name) for one in fields(self)[:-1]}
        np.savez(buffer, format=FORMAT, **own, **{LAYOUTS + name: array for name, array in self.layouts.items()})
        return buffer.getvalue()


def read_checkpoint(content: bytes, data: Data) -> Checkpoint | None:
    """None if it is damaged or from another version. The search then starts afresh, which loses only time."""
    try:
        with np.load(io.BytesIO(content)) as saved:
            genes, rules = saved["genes"], data.rules[0]
            if rules["typed"] and not rules["limited"] and genes.shape[1] == gene_count(data) - len(data.lots):
                # Release 0.1 had no genes for the sheet types of a hint. 0 asks for the smallest, as it did.
                genes = np.insert(genes, [rules["first_type_gene"]] * len(data.lots), 0, axis=1)
            if saved["format"] != FORMAT or genes.shape[1] != gene_count(data):
                return None
            counts = {one.name: saved[one.name].item() for one in fields(Checkpoint)[1:-1]}
            layouts = {name.removeprefix(LAYOUTS): saved[name] for name in saved if name.startswith(LAYOUTS)}
            return Checkpoint(genes, **counts, layouts=layouts)
    except (ValueError, KeyError, OSError, EOFError, zipfile.BadZipFile):
        return None
