"""What the server and a worker process say to each other, as length-prefixed pickles over the worker's own pipes."""

import pickle
import struct
from dataclasses import dataclass

HEADER = struct.Struct("!Q")


@dataclass(frozen=True)
class Solve:
    problem: bytes
    options: bytes
    cores: int


@dataclass(frozen=True)
class UseCores:
    cores: int


@dataclass(frozen=True)
class Cancel:
    pass


@dataclass(frozen=True)
class Compiling:
    pass


@dataclass(frozen=True)
class Ready:
    pass


@dataclass(frozen=True)
class Started:
    pass


@dataclass(frozen=True)
class Advanced:
    progress: bytes
    generations_to_feasible: int | None


@dataclass(frozen=True)
class Solved:
    run: bytes  # the fields of the run that the result decides
    pages: dict[str, list[bytes]]


@dataclass(frozen=True)
class Failed:
    reason: str
    traceback: str = ""


Order = Solve | UseCores | Cancel
Report = Compiling | Ready | Started | Advanced | Solved | Failed


def frame(message: Order | Report) -> bytes:
    body = pickle.dumps(message)
    return HEADER.pack(len(body)) + body
