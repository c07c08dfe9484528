"""The arguments for running a server and for reaching one."""

from typing import Any

from sheetshop_cli.arguments.common import add_command, add_workers, whole_number


def add_server(command: Any) -> None:
    command.add_argument("--server", metavar="HOST:PORT", help="use this server (default: start a private one)")


def add_commands(commands: Any) -> None:
    serve = add_command(commands, "serve", "start the gRPC service on loopback")
    port = whole_number(0, 65_535)
    serve.add_argument("--port", type=port, default=50051, metavar="N", help="for gRPC; 0 takes any (default: 50051)")
    serve.add_argument("--metrics-port", type=port, default=9464, metavar="N", help="for Prometheus (default: 9464)")
    add_workers(serve, "cores to search on, and so the most runs at once")
    serve.add_argument(
        "--queue-size", type=whole_number(0, 100_000), default=32, metavar="N", help="runs that may wait (default: 32)"
    )
