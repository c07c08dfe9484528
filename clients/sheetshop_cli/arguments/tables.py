"""The arguments of the commands that read spreadsheets."""

from pathlib import Path
from typing import Any

from sheetshop_cli.arguments.common import add_command, add_shop


def add_commands(commands: Any) -> None:
    init = add_command(commands, "init", "write a shop file and a job workbook to fill in")
    init.add_argument("folder", type=Path, nargs="?", default=Path(), metavar="FOLDER", help="where (default: here)")

    to_json = add_command(commands, "import", "read a job table and print it as a problem in JSON")
    to_json.add_argument("problem", type=Path, metavar="JOBS", help="a table of jobs, in CSV, XLSX, XLS or ODS")
    add_shop(to_json)
