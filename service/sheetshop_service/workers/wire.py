"""What the server and a worker or an examiner say to each other, as length-prefixed pickles over their own pipes."""

import os
import pickle
import struct
import sys
from collections.abc import Callable, Sequence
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
class Pulse:
    """Sent every second while a worker has a run."""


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
    violations_left: int | None = None  # in its best schedule, if it has any


@dataclass(frozen=True)
class Failed:
    reason: str
    traceback: str = ""


@dataclass(frozen=True)
class Examine:
    function: Callable[..., Any]
    arguments: Sequence[Any]
    seconds: float  # of the processor, at most


@dataclass(frozen=True)
class Examined:
    value: Any = None
    refusal: Exception | None = None
    is_last: bool = False  # the examiner is not to be used again


Instruction = Solve | UseCores | Cancel | Examine
Notice = Compiling | Ready | Started | Pulse | Advanced | Checkpointed | Solved | Failed | Examined


def write(pipe: IO[bytes], message: Instruction | Notice) -> None:
    body = pickle.dumps(message)
    pipe.write(HEADER.pack(len(body)))
    pipe.write(body)
    pipe.flush()


def read(pipe: IO[bytes]) -> Any:
    """The next message, or None once the other end has gone."""
    if len(header := pipe.read(HEADER.size)) < HEADER.size:
        return None
    (length,) = HEADER.unpack(header)
    return pickle.loads(body) if len(body := pipe.read(length)) == length else None


def private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the server's pipes off standard input and output, where libraries would touch them.

    A stray print would garble the output. And on Windows, loading numpy or scipy inspects standard input, which hangs
    while another thread reads it (https://github.com/numpy/numpy/issues/24290).
    """
    from_server, to_server = os.fdopen(os.dup(sys.stdin.fileno()), "rb"), os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return from_server, to_server
