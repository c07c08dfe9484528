"""Refuse what other sites send. The page has no log-in, so it must trust no page but its own."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# Any port, so that a tunnel works. A site can have its own name resolve to loopback, but its name still shows here.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?", re.IGNORECASE)
_HEADERS = {
    # NiceGUI needs inline scripts and eval. Nothing may be loaded from elsewhere or sent there.
    "content-security-policy": "default-src 'self' data:; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; form-action 'none'; base-uri 'none'",
    "cross-origin-resource-policy": "same-origin",
    "x-content-type-options": "nosniff",
}


def _is_own(headers: Headers) -> bool:
    hosts = headers.getlist("host")
    return (
        len(hosts) == 1
        and bool(_OWN_HOST.fullmatch(hosts[0]))
        and all(origin.lower() == f"http://{hosts[0].lower()}" for origin in headers.getlist("origin"))
        and headers.get("sec-fetch-site", "none") in ("none", "same-origin")  # images and links send no Origin
    )


def guarded(application: ASGIApp) -> ASGIApp:
    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if scope["type"] == "lifespan" or _is_own(Headers(scope=scope)):
            await application(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # before it is accepted, which the browser sees as 403
        else:
            refusal = "Refused: this request comes from another site. Open the address that `sheetshop ui` printed.\n"
            await PlainTextResponse(refusal, 403)(scope, receive, send)

    return guard
