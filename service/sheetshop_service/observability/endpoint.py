"""The plain HTTP port for monitoring: /metrics, and /livez and /readyz for probes that cannot speak TLS."""

import asyncio
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from socketserver import TCPServer
from typing import Any
from wsgiref.simple_server import WSGIRequestHandler, make_server

from prometheus_client import make_wsgi_app
from prometheus_client.exposition import ThreadingWSGIServer

from sheetshop_service.observability.metrics import ServerMetrics
from sheetshop_service.settings import StartError, address_of
from sheetshop_system import REUSE_ADDRESS

SECONDS_TO_ANSWER = 10


class _Handler(WSGIRequestHandler):
    timeout = SECONDS_TO_ANSWER

    def log_message(self, *_: Any) -> None:
        pass


@contextmanager
def serving(metrics: ServerMetrics, host: str, port: int, is_healthy: Callable[[], bool]) -> Iterator[str]:
    """Gives the address."""
    loop, exposition = asyncio.get_running_loop(), make_wsgi_app(metrics.registry)

    def loop_answers() -> bool:
        loop.call_soon_threadsafe((answered := threading.Event()).set)
        return answered.wait(SECONDS_TO_ANSWER)

    def application(request: dict[str, Any], respond: Any) -> Any:
        if not (probe := {"/livez": loop_answers, "/readyz": is_healthy}.get(request["PATH_INFO"])):
            return exposition(request, respond)
        respond(status := "200 OK" if probe() else "503 Service Unavailable", [("Content-Type", "text/plain")])
        return [f"{status}\n".encode()]

    class Server(ThreadingWSGIServer):
        address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        allow_reuse_address = REUSE_ADDRESS

        def server_bind(self) -> None:
            """Without the usual look-up of the host's name, which can take half a minute on macOS."""
            TCPServer.server_bind(self)
            self.server_name, self.server_port = host, self.server_address[1]
            self.setup_environ()

        def handle_error(self, *_: Any) -> None:
            pass  # a scraper that hung up; the traceback would break the JSON log

    try:
        server = make_server(host, port, application, Server, _Handler)
    except OSError as error:
        raise StartError(f"cannot serve metrics on {address_of(host, port)}: {error.strerror}") from None
    threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
    with server:
        try:
            yield address_of(host, server.server_port)
        finally:
            server.shutdown()
