"""Who is calling."""

import ssl
from dataclasses import dataclass
from pathlib import Path

import structlog

from sheetshop_service.auth import keys
from sheetshop_service.errors import UnauthenticatedError
from sheetshop_service.settings import Settings, StartError
from sheetshop_system import file_version

log = structlog.get_logger()


@dataclass(frozen=True, repr=False)
class Credentials:
    authorization: str  # the header
    common_name: str  # of a client certificate that TLS has verified


class Callers:
    def __init__(self, settings: Settings) -> None:
        self._keys = _Keys(settings.api_keys) if settings.api_keys else None
        self._by_certificate = bool(settings.tls_client_ca)

    def name(self, credentials: Credentials) -> str:
        """Empty on a server without authentication. With both keys and certificates, the key decides."""
        if self._keys:
            scheme, _, key = credentials.authorization.strip().partition(" ")
            if scheme.lower() != "bearer":
                raise UnauthenticatedError('this server needs an API key, as "authorization: Bearer KEY"')
            if not (name := self._keys.owner(key.strip())):
                raise UnauthenticatedError("the API key is not known, or has been revoked")
            return name
        if self._by_certificate and not (credentials.common_name and credentials.common_name.isprintable()):
            raise UnauthenticatedError("the client certificate needs a common name, which names the caller")
        return credentials.common_name


class _Keys:
    """Read again whenever the file changes."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._version: object = None
        self._owners: dict[str, str] = {}
        if faults := self._refresh():
            raise StartError(faults[0])

    def owner(self, key: str) -> str | None:
        for fault in self._refresh():
            log.error("API keys not read", cause=fault)
        return self._owners.get(keys.digest_of(key))  # by its hash, so the time taken tells nothing about a key

    def _refresh(self) -> list[str]:
        """A line or a file that cannot be read lets nobody in."""
        version: object
        try:
            if (version := file_version(self._path)) == self._version:
                return []
            entries, faults = keys.read(self._path)
            log.info("API keys read", count=len(entries))
        except OSError as error:
            if (version := error.errno) == self._version:
                return []
            entries, faults = [], [f"cannot read the API keys in {self._path}: {error.strerror}"]
        self._version, self._owners = version, {entry.digest: entry.name for entry in entries}
        return faults


def tls_context(settings: Settings) -> ssl.SSLContext | None:
    """Making it also checks the files, which gRPC would refuse without saying why."""
    if not settings.tls_cert:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    what = f"--tls-cert {settings.tls_cert} with --tls-key {settings.tls_key}"
    try:
        context.load_cert_chain(settings.tls_cert, settings.tls_key, password="")
        if settings.tls_client_ca:
            what = f"--tls-client-ca {settings.tls_client_ca}"
            context.load_verify_locations(settings.tls_client_ca)
            context.verify_mode = ssl.CERT_REQUIRED
    except ssl.SSLError as error:
        cause = (error.reason or "not PEM, or encrypted").lower().replace("_", " ")
        raise StartError(f"cannot use {what}: {cause}") from None
    except OSError as error:
        raise StartError(f"cannot use {what}: {error.strerror}") from None
    return context
