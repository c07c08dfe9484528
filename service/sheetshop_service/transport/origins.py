"""Let the pages of some other origins call the HTTP port, by the rules of CORS."""

from collections.abc import Collection
from typing import Any

PREFLIGHT = [
    (b"access-control-allow-methods", b"GET, POST"),
    (
        b"access-control-allow-headers",
        b"authorization, content-type, connect-protocol-version, connect-timeout-ms, x-user-agent",
    ),
    (b"access-control-max-age", b"600"),
]


class Origins:
    """An ASGI application around another."""

    def __init__(self, application: Any, allowed: Collection[str]) -> None:
        self._application, self._allowed = application, {origin.encode() for origin in allowed}

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        origin = dict(scope["headers"]).get(b"origin")
        added = [(b"vary", b"origin")] if self._allowed else []
        added += [(b"access-control-allow-origin", origin)] if origin in self._allowed else []

        async def sent(message: Any) -> None:
            if message["type"] == "http.response.start":
                message = message | {"headers": [*message.get("headers", ()), *added]}
            await send(message)

        if origin in self._allowed and scope["method"] == "OPTIONS":
            await sent({"type": "http.response.start", "status": 204, "headers": PREFLIGHT})
            await sent({"type": "http.response.body"})
        else:
            await self._application(scope, receive, sent)
