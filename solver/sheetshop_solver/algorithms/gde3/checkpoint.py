"""A search's front and counts as bytes, from which another process can go on."""

import io
import zipfile
from dataclasses import dataclass, fields

import numpy as np

from sheetshop_solver.evolution import Matrix
from sheetshop_solver.kernels.state.data import Data
from sheetshop_solver.kernels.state.genes import gene_count

FORMAT = 1  # raise it when genes change their meaning


@dataclass(frozen=True, slots=True)
class Checkpoint:
    genes: Matrix  # of the front
    generation: int
    evaluations: int
    moves: int
    elapsed: float
    hypervolume: float
    generations_to_feasible: int  # 0: not yet

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        np.savez(buffer, format=FORMAT, **{field.name: getattr(self, field.name) for field in fields(self)})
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
            return Checkpoint(genes, *(saved[field.name].item() for field in fields(Checkpoint)[1:]))
    except (ValueError, KeyError, OSError, EOFError, zipfile.BadZipFile):
        return None
