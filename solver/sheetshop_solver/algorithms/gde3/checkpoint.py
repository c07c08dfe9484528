"""A search's front and counts as bytes, from which another process can go on."""

import io
import zipfile
from dataclasses import dataclass, fields

import numpy as np

from sheetshop_solver.evolution import Matrix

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


def read_checkpoint(data: bytes, gene_count: int) -> Checkpoint | None:
    """None if it is damaged or from another version. The search then starts afresh, which loses only time."""
    try:
        with np.load(io.BytesIO(data)) as saved:
            if saved["format"] != FORMAT or saved["genes"].shape[1] != gene_count:
                return None
            return Checkpoint(saved["genes"], *(saved[field.name].item() for field in fields(Checkpoint)[1:]))
    except (ValueError, KeyError, OSError, EOFError, zipfile.BadZipFile):
        return None
