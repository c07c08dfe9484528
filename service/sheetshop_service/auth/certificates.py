"""Read certificates. gRPC and HTTP each hand over the whole of a client's, so that both see the same caller."""

import functools

from cryptography import x509


@functools.lru_cache(maxsize=256)
def subject_of(certificate: bytes) -> tuple[str, tuple[str, ...]]:
    """The subject as RFC 4514 spells it, and its common names, from PEM or DER. Empty if it cannot be read."""
    load = x509.load_pem_x509_certificate if certificate.startswith(b"-----") else x509.load_der_x509_certificate
    try:
        subject = load(certificate).subject
        names = subject.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
        return subject.rfc4514_string(), tuple(str(name.value) for name in names)
    except (ValueError, TypeError, KeyError, x509.InvalidVersion):
        return "", ()


def expiry_of(chain: bytes) -> float:
    """Of the first certificate in a PEM file, in seconds since 1970."""
    return x509.load_pem_x509_certificate(chain).not_valid_after_utc.timestamp()
