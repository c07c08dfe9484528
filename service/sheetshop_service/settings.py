"""What an operator decides. docs/operator/server.md describes each setting."""

import ipaddress
import logging
from dataclasses import dataclass, field
from pathlib import Path

LOOPBACK = "127.0.0.1"
MESSAGE_BYTES = 64 * 2**20  # of one request


class StartError(Exception):
    """The server could not start, for a reason that its operator can mend."""


def missing_extra(what: str, extra: str) -> StartError:
    return StartError(f"{what} needs the {extra} extra: install sheetshop[{extra}] or sheetshop[all]")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost"


def address_of(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The defaults are those of a private server, which leaves nothing behind. Port 0 is any free one."""

    host: str = LOOPBACK
    port: int = 0
    http_port: int | None = None
    metrics_host: str = LOOPBACK
    metrics_port: int | None = None

    cores: int | None = None  # by default all
    most_runs: int | None = None  # at once; by default one for each core
    has_workers: bool = True  # without them it can only validate
    examiners: int = 0  # processes that check requests; without any, threads do
    dask: str | None = None
    queue_size: int = 32
    caller_queue_size: int = 8

    store: str = field(default="sqlite://", repr=False)
    keep_days: float = 30
    lease_seconds: float = 10
    drain_seconds: float = 0

    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_client_ca: Path | None = None
    api_keys: Path | None = None
    allow_unauthenticated: bool = False
    allow_origin: tuple[str, ...] = ()

    log_level: int = logging.INFO

    @property
    def authenticates(self) -> bool:
        return bool(self.api_keys or self.tls_client_ca)

    def check(self) -> None:
        if bool(self.tls_cert) != bool(self.tls_key):
            raise StartError("--tls-cert and --tls-key go together")
        if self.tls_client_ca and not self.tls_cert:
            raise StartError("--tls-client-ca needs --tls-cert and --tls-key")
        if self.allow_origin and self.http_port is None:
            raise StartError("--allow-origin needs --http-port")
        if not (is_loopback(self.host) or self.authenticates or self.allow_unauthenticated):
            raise StartError(
                f"anyone who can reach {self.host} could read and cancel every run; "
                "give --api-keys or --tls-client-ca, or else --allow-unauthenticated"
            )
