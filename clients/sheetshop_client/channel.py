"""How a client reaches its server: TLS, its API key, and when it tries again."""

import os
import random
import time
from dataclasses import dataclass
from pathlib import Path

import grpc

from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_client.errors import InvalidInputError, error_from

DEFAULT_ADDRESS = "127.0.0.1:50051"
RETRY_SECONDS = 60.0
LONGEST_PAUSE = 2.0
SECONDS_OF_SILENCE = 10

_jitter = random.Random()  # the global state is the caller's, who may have seeded it

File = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Tls:
    """PEM files. Without `ca` the public authorities are trusted. `cert` and `key` are for mutual TLS."""

    ca: File | None = None
    cert: File | None = None
    key: File | None = None


def _refusal(cause: str) -> InvalidInputError:
    return InvalidInputError([Fault(description=cause)])


def _pem(path: File | None) -> bytes | None:
    if path is None:
        return None
    try:
        if b"-----BEGIN " in (data := Path(path).read_bytes()):
            return data
    except OSError as error:
        raise _refusal(f"{path} cannot be read: {error.strerror}") from None
    raise _refusal(f"{path} is not a PEM file")


def credentials(tls: Tls) -> grpc.ChannelCredentials:
    if (tls.cert is None) != (tls.key is None):
        raise _refusal("a client certificate and its key go together")
    return grpc.ssl_channel_credentials(_pem(tls.ca), _pem(tls.key), _pem(tls.cert))


def metadata(api_key: str | None) -> tuple[tuple[str, str], ...]:
    if not (key := (api_key or "").strip()):
        return ()
    if not (key.isascii() and key.isprintable()):  # gRPC would quote the key in its own error
        raise _refusal("the API key holds characters that no key has")
    return (("authorization", f"Bearer {key}"),)


def options(address: str) -> list[tuple[str, int]]:
    # gRPC would send even a loopback call to the proxy that the environment names.
    is_local = address.startswith(("127.", "localhost:", "[::1]:"))
    return [
        ("grpc.enable_http_proxy", int(not is_local)),
        ("grpc.initial_reconnect_backoff_ms", 200),
        ("grpc.max_reconnect_backoff_ms", int(LONGEST_PAUSE * 1000)),
        ("grpc.min_reconnect_backoff_ms", SECONDS_OF_SILENCE * 1000),  # how long connecting may take
        ("grpc.keepalive_time_ms", SECONDS_OF_SILENCE * 1000),  # finds a server that is frozen, or has vanished
        ("grpc.keepalive_timeout_ms", SECONDS_OF_SILENCE * 1000),
        ("grpc.http2.ping_timeout_ms", SECONDS_OF_SILENCE * 1000),
        ("grpc.http2.max_pings_without_data", 0),
    ]


def _is_lost(error: grpc.RpcError) -> bool:
    """Whether the call failed on its way. A stopping server cancels one that it has not seen; a proxy resets one."""
    code, details = error.code(), error.details() or ""
    if code is grpc.StatusCode.CANCELLED:
        return not details.startswith(("Channel closed", "Locally cancelled"))
    is_reset = any(words in details for words in ("RST_STREAM", "Stream removed"))
    return code is grpc.StatusCode.UNAVAILABLE or (
        is_reset and code in (grpc.StatusCode.INTERNAL, grpc.StatusCode.UNKNOWN)
    )


class Patience:
    """How long one call may go on trying."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self.restore()

    def restore(self) -> None:
        """The server has answered."""
        self._failing_since: float | None = None
        self._pause = 0.05

    def pause_after(self, error: grpc.RpcError) -> float:
        """The seconds until the next try. Raises our own error if there is to be none."""
        self._failing_since = self._failing_since or time.monotonic()
        left = self._failing_since + self._seconds - time.monotonic()
        if not _is_lost(error) or left <= 0:
            raise error_from(error) from None
        self._pause = min(2 * self._pause, LONGEST_PAUSE)
        return min(left, _jitter.uniform(0.5, 1) * self._pause)
