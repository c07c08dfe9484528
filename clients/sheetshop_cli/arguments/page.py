"""The arguments of the command that opens the planner's page."""

from pathlib import Path
from typing import Any

from sheetshop_cli.arguments.common import add_command, add_workers, whole_number
from sheetshop_cli.arguments.schedules import instant
from sheetshop_cli.arguments.service import add_server

USUAL_PORT = 8051


def add_commands(commands: Any) -> None:
    ui = add_command(commands, "ui", "open the planner's page in a browser")
    ui.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="to start with: a job table (CSV, XLSX) or a problem (JSON)"
    )
    ui.add_argument("--shop", type=Path, metavar="SHOP", help="the shop file for job tables (default: the last used)")
    meaning = "a folder of DXF files to remember (default: those beside FILE)"
    ui.add_argument("--drawings", type=Path, metavar="FOLDER", help=meaning)
    ui.add_argument(
        "--port",
        type=whole_number(0, 65_535),
        metavar="N",
        help=f"the page's port on 127.0.0.1; 0 takes any (default: {USUAL_PORT}, or any if that is in use)",
    )
    ui.add_argument(
        "--shop-id", default="main", metavar="ID", help="the name under which plans are released (default: main)"
    )
    ui.add_argument(
        "--now",
        type=instant,
        metavar="TIME",
        help="stop the page's clock at this time, with its zone, to try a day out",
    )
    ui.add_argument("--no-browser", action="store_true", help="only print the page's address")
    add_workers(ui)
    add_server(ui)
