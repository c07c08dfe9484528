"""What the server and a worker process say to each other, as length-prefixed pickles over the worker's own pipes."""

import pickle
import struct
from dataclasses import dataclass
from typing import IO, Any

HEADER = struct.Struct("!Q")


@dataclass(frozen=True)
class Solve:
    problem: bytes
    options: bytes
    checkpoint: bytes | None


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
class Checkpointed:
    checkpoint: bytes


@dataclass(frozen=True)
class Solved:
    run: bytes  # the fields of the run that the result decides
    pages: dict[str, list[bytes]]


@dataclass(frozen=True)
class Failed:
    reason: str
    traceback: str = ""


Instruction = Solve | UseCores | Cancel
Notice = Compiling | Ready | Started | Advanced | Checkpointed | Solved | Failed


def write(pipe: IO[bytes], message: Instruction | Notice) -> None:
    body = pickle.dumps(message)
    pipe.write(HEADER.pack(len(body)) + body)
    pipe.flush()


def read(pipe: IO[bytes]) -> Any:
    """The next message, or None once the other end has gone."""
    if len(header := pipe.read(HEADER.size)) < HEADER.size:
        return None
    (length,) = HEADER.unpack(header)
    return pickle.loads(body) if len(body := pipe.read(length)) == length else None
