"""The arguments for running a server and for reaching one."""

import argparse
import math
import re
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

from sheetshop_cli.arguments.common import MOST_CORES, add_command, add_problem, seconds, utf8, whole_number
from sheetshop_cli.arguments.environment import add_setting

USUAL_SERVER = "127.0.0.1:50051"
STATES = ("queued", "running", "succeeded", "infeasible", "cancelled", "failed")

_PORT: dict[str, Any] = {"type": whole_number(0, 65_535), "metavar": "N"}
_FILE: dict[str, Any] = {"type": Path, "metavar": "FILE"}


def _number(lowest: float, highest: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not lowest <= value <= highest:
            raise argparse.ArgumentTypeError(f"must be a number from {lowest:g} to {highest:,g}, not {text!r}")
        return value

    return read


def _time(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text).astimezone()
    except (ValueError, OverflowError, OSError):  # Windows has no local time before 1970
        raise argparse.ArgumentTypeError(f"must be like 2027-01-04 or 2027-01-04T06:00Z, not {text!r}") from None


def _origins(text: str) -> tuple[str, ...]:
    """As a browser sends them."""
    origins = tuple(one.strip().lower().removesuffix("/") for one in text.split(","))
    if not all(re.fullmatch(r"https?://([a-z0-9._-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?", one) for one in origins):
        raise argparse.ArgumentTypeError(f"must be like https://erp.example.com or http://localhost:3000, not {text!r}")
    return tuple(one.removesuffix(":443" if one.startswith("https") else ":80") for one in origins)


class _More(argparse.Action):
    """Like `extend`, but the first flag replaces the variable's text."""

    def __call__(self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, values: Any, *_: Any) -> None:
        before = getattr(namespace, self.dest)
        setattr(namespace, self.dest, (before if isinstance(before, tuple) else ()) + values)


def _label(text: str) -> tuple[str, str]:
    name, sign, value = utf8(text).partition("=")
    if not (name and sign):
        raise argparse.ArgumentTypeError(f"must be like plant=north, not {text!r}")
    return name, value


def add_server(command: Any, default: str | None = None) -> None:
    group = command.add_argument_group(
        "reaching a server", "Each is also a variable, such as SHEETSHOP_SERVER. SHEETSHOP_API_KEY holds a key itself."
    )
    usual = default or "start a private one"
    add_setting(group, "--server", default=default, metavar="HOST:PORT", help=f"use this server (default: {usual})")
    add_setting(group, "--api-key-file", **_FILE, help="a file that holds the API key")
    add_setting(group, "--tls", action="store_true", help="use TLS, and trust the public authorities")
    add_setting(group, "--server-ca", **_FILE, help="use TLS, and trust this authority")
    add_setting(group, "--client-cert", **_FILE, help="for mutual TLS")
    add_setting(group, "--client-key", **_FILE, help="the key of that certificate")


def add_commands(commands: Any) -> None:
    for add in (_add_serve, _add_runs, _add_release, _add_releases, _add_keys):
        add(commands)


def _add_serve(commands: Any) -> None:
    serve = add_command(commands, "serve", "start the service")
    serve.epilog = "Each flag is also a variable: --queue-size is SHEETSHOP_QUEUE_SIZE. The flag wins."

    def add(flag: str, meaning: str, **details: Any) -> None:
        usual = f" (default: {details['default']})" if "default" in details else ""
        add_setting(group, flag, help=meaning + usual, **details)

    group = serve.add_argument_group("listening")
    add("--host", "for gRPC and HTTP", default="127.0.0.1", metavar="ADDRESS")
    add("--port", "for gRPC; 0 takes any", default=50051, **_PORT)
    add("--http-port", "also serve HTTP/JSON, on this port", **_PORT)
    add("--metrics-host", "for Prometheus and probes, without authentication", default="127.0.0.1", metavar="ADDRESS")
    add("--metrics-port", "for Prometheus and probes", default=9464, **_PORT)

    group = serve.add_argument_group("runs")
    cores = whole_number(1, MOST_CORES)
    add("--workers", "cores to search on, and so the most runs at once (default: all)", type=cores, metavar="N")
    add("--examiners", "processes that read and check requests", default=3, type=whole_number(1, 64), metavar="N")
    add("--dask", "search on the dask cluster with this scheduler instead", metavar="ADDRESS")
    add("--queue-size", "runs that may wait", default=32, type=whole_number(0, 100_000), metavar="N")
    add("--caller-queue-size", "of those, from one named caller", default=8, type=whole_number(1, 100_000), metavar="N")
    add("--drain-seconds", "for running runs to end after SIGTERM", default=20, type=_number(0, 3_600), metavar="N")

    group = serve.add_argument_group("store")
    add("--store", "sqlite:///FILE or postgresql://… (default: SQLite in your data folder)", metavar="URL")
    add("--keep-days", "delete runs this long after their end", default=30, type=_number(1e-5, 36_500), metavar="N")
    add("--lease-seconds", "before a silent server loses its runs", default=10, type=_number(1, 3_600), metavar="N")

    group = serve.add_argument_group("security")
    add("--tls-cert", "serve TLS with this certificate chain, in PEM", **_FILE)
    add("--tls-key", "the key of that certificate", **_FILE)
    add("--tls-client-ca", "require a client certificate from this authority", **_FILE)
    add("--api-keys", "require a key from this file; see `sheetshop keys`", **_FILE)
    meaning = "let pages from this origin call the HTTP port; give it again, or a list with commas, for more"
    add("--allow-origin", meaning, type=_origins, action=_More, metavar="ORIGIN")
    add("--allow-unauthenticated", "listen beyond loopback with neither", action="store_true")


def _add_runs(commands: Any) -> None:
    runs = add_command(commands, "runs", "create, follow and fetch the runs that a server keeps")
    actions = runs.add_subparsers(dest="action", required=True, metavar="ACTION")

    create = add_command(actions, "create", "store a run and print its id, without waiting")
    add_problem(create)
    create.add_argument("--request-id", type=utf8, default="", metavar="ID", help="the same id gives the same run")
    create.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="for the search (default: 10)")
    create.add_argument("--generations", type=whole_number(1, 2**31 - 1), metavar="N", help="stop after N of them")
    create.add_argument("--seed", type=whole_number(0, 2**32 - 1), metavar="N", help="(default: 1)")
    create.add_argument("--options", **_FILE, help="any options, in JSON; flags win")
    create.set_defaults(algorithm=None, objectives=None, no_warm_start=False)  # those come from the file

    listing = add_command(actions, "list", "list your runs, the newest first")
    listing.add_argument("--state", action="append", choices=STATES, default=[], help="may be given more than once")
    listing.add_argument("--since", type=_time, metavar="TIME", help="created at or after this time")
    listing.add_argument("--before", type=_time, metavar="TIME", help="created before this time")
    listing.add_argument("--request-id", type=utf8, default="", metavar="ID", help="made by this request")
    listing.add_argument("--limit", type=whole_number(1, 10**9), default=50, metavar="N", help="(default: 50)")
    for action, meaning in ((create, "to note on the run"), (listing, "with this label")):
        more = f"{meaning}; may be given more than once"
        action.add_argument("--label", action="append", type=_label, default=[], metavar="NAME=TEXT", help=more)

    for name, summary in (
        ("get", "show a run as it is now"),
        ("watch", "follow a run to its end and print its front; Ctrl-C leaves it running"),
        ("result", "print the front of an ended run"),
        ("problem", "print a run's problem as JSON"),
        ("cancel", "stop a run, which keeps its best front"),
        ("delete", "delete an ended run"),
    ):
        add_command(actions, name, summary).add_argument("run_id", type=utf8, metavar="RUN", help="the run's id")
    for name, action in actions.choices.items():
        if name not in ("problem", "delete"):
            action.add_argument("--json", action="store_true", help="print JSON")
        add_server(action, USUAL_SERVER)


def _add_release(commands: Any) -> None:
    release = add_command(commands, "release", "make a stored run's schedule a shop's plan in force")
    release.add_argument("run_id", type=utf8, metavar="RUN", help="the run's id")
    release.add_argument("--schedule-id", type=utf8, required=True, metavar="ID", help="such as 2 or kept")
    release.add_argument("--shop-id", type=utf8, metavar="ID", help="default: the shop that the run was planned from")
    release.add_argument(
        "--expected-revision",
        type=whole_number(0, 2**31 - 2),
        metavar="N",
        help="the revision to replace (default: the one that the run was planned from, or 0 for a shop's first)",
    )
    release.add_argument("--allow-broken", action="store_true", help="even if the schedule breaks rules")
    release.add_argument("--json", action="store_true", help="print JSON")
    add_server(release, USUAL_SERVER)


def _add_releases(commands: Any) -> None:
    releases = add_command(commands, "releases", "list a shop's releases, the newest first")
    releases.add_argument("--shop-id", type=utf8, required=True, metavar="ID", help="the shop")
    releases.add_argument("--limit", type=whole_number(1, 10**9), default=50, metavar="N", help="(default: 50)")
    releases.add_argument("--json", action="store_true", help="print JSON")
    add_server(releases, USUAL_SERVER)


def _add_keys(commands: Any) -> None:
    keys = add_command(commands, "keys", "make and revoke API keys; a running server follows at once")
    actions = keys.add_subparsers(dest="action", required=True, metavar="ACTION")
    add = add_command(actions, "add", "print a new key for a caller, and store its hash")
    add.add_argument("name", metavar="NAME", help="the caller; its keys all see the same runs")
    add.add_argument("--max-seconds", type=whole_number(1, 3_600), metavar="N", help="the longest time limit of a run")
    add.add_argument("--max-running", type=whole_number(1, 100_000), metavar="N", help="the caller's runs at once")
    add.add_argument(
        "--priority",
        type=int,
        choices=range(-100, 101),
        default=0,
        metavar="N",
        help="-100 to 100; higher starts first",
    )
    add.add_argument("--admin", action="store_true", help="it may list, get and cancel every caller's runs")
    add_command(actions, "list", "list each key's caller, id and rights")
    revoke = add_command(actions, "revoke", "remove a caller's keys")
    revoke.add_argument("name", metavar="NAME", help="the caller")
    revoke.add_argument("--id", metavar="ID", help="only this key (default: all)")
    for action in actions.choices.values():
        add_setting(action, "--api-keys", **_FILE, help="the file of keys; also SHEETSHOP_API_KEYS")
