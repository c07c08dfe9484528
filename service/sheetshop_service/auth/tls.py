"""The server's TLS files."""

import ssl

from sheetshop_service.settings import Settings, StartError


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
