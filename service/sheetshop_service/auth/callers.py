"""Who is calling."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import structlog

from sheetshop_service.auth import keys
from sheetshop_service.errors import UnauthenticatedError
from sheetshop_service.settings import Settings, StartError
from sheetshop_system import file_version

SUBJECT_PREFIX = "x509:"  # no key's name has a colon
LONGEST_SUBJECT = 400  # letters; a longer one is hashed, since PostgreSQL indexes only 2,700 bytes

log = structlog.get_logger()


@dataclass(frozen=True, repr=False)
class Credentials:
    authorization: str  # the header
    certificate: bytes  # the client's, in PEM or DER, once TLS has verified it


@dataclass(frozen=True)
class Caller:
    name: str = ""  # under which its runs are stored; empty on a server without authentication
    common_name: str = ""  # under which earlier versions stored them
    rights: keys.Rights = keys.Rights()  # noqa: RUF009 - it is frozen

    @property
    def names(self) -> list[str]:
        """It owns the runs that are stored under any of these."""
        return [self.name, self.common_name] if self.common_name else [self.name]


class Callers:
    def __init__(self, settings: Settings) -> None:
        self._keys = _Keys(settings.api_keys) if settings.api_keys else None
        self._by_certificate = bool(settings.tls_client_ca)

    def identify(self, credentials: Credentials) -> Caller:
        """With both keys and certificates, the key decides."""
        if self._keys:
            scheme, _, key = credentials.authorization.strip().partition(" ")
            if scheme.lower() != "bearer":
                raise UnauthenticatedError('this server needs an API key, as "authorization: Bearer KEY"')
            if not (entry := self._keys.entry(key.strip())):
                raise UnauthenticatedError("the API key is not known, or has been revoked")
            return Caller(entry.name, rights=entry.rights)
        return _holder_of(credentials.certificate) if self._by_certificate else Caller()


def _holder_of(certificate: bytes) -> Caller:
    """The whole subject names the caller. In a directory, common names repeat: `CN=Users`, or `CN=erp` in two units."""
    from sheetshop_service.auth.certificates import subject_of  # slow to import, and only mutual TLS needs it

    subject, names = subject_of(certificate)
    if not (any(names) and all(name.isprintable() for name in names)):
        raise UnauthenticatedError("the client certificate needs a common name, which names the caller")
    if len(subject) > LONGEST_SUBJECT:
        subject = hashlib.sha256(subject.encode()).hexdigest()
    # One of several common names is not the holder's alone, and one that is spelt as a subject is another caller's.
    is_own = len(names) == 1 and not names[0].startswith(SUBJECT_PREFIX)
    return Caller(SUBJECT_PREFIX + subject, names[0] if is_own else "")


class _Keys:
    """Read again whenever the file changes."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._version: object = None
        self._entries: dict[str, keys.Entry] = {}
        if faults := self._refresh():
            raise StartError(faults[0])

    def entry(self, key: str) -> keys.Entry | None:
        for fault in self._refresh():
            log.error("API keys not read", cause=fault)
        return self._entries.get(keys.digest_of(key))  # by its hash, so the time taken tells nothing about a key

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
        self._version, self._entries = version, {entry.digest: entry for entry in entries}
        return faults
