"""The server's TLS files."""

import asyncio
import math
import ssl
import time

import structlog

from sheetshop_service.settings import Settings, StartError

DAY = 86_400
DAYS_OF_WARNING = 14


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


def expiry(settings: Settings) -> float:
    """Of the server's certificate as it is at the start, in seconds since 1970."""
    if not settings.tls_cert:
        return math.inf
    from sheetshop_service.auth.certificates import expiry_of  # slow to import

    try:
        return expiry_of(settings.tls_cert.read_bytes())
    except (OSError, ValueError) as error:
        structlog.get_logger().warning("certificate's expiry not read", cause=str(error))
        return math.inf


async def keep_warning(end: float) -> None:
    """Once a day, and when the certificate expires."""
    while True:
        if (left := end - time.time()) <= 0:
            structlog.get_logger().error("certificate expired", days_ago=int(-left // DAY))
        elif left < DAYS_OF_WARNING * DAY:
            structlog.get_logger().warning("certificate expires soon", days_left=int(left // DAY))
        await asyncio.sleep(min(DAY, left + 1) if left > 0 else DAY)
