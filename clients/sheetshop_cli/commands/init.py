"""`sheetshop init`"""

import argparse
import os
from pathlib import Path

from sheetshop_cli.exits import BAD_INPUT, SOLVED, CommandError
from sheetshop_system import command_line
from sheetshop_tables import jobs_template, shop_template


def run(arguments: argparse.Namespace) -> int:
    folder: Path = arguments.folder
    shop, jobs = folder / "shop.yaml", folder / "jobs.xlsx"
    if there := [path for path in (shop, jobs) if os.path.lexists(path)]:
        lines = [f"{path}: exists already" for path in there]
        raise CommandError(
            "\n".join([*lines, "Nothing was written. Name another folder: sheetshop init FOLDER"]), BAD_INPUT
        )
    _write_all(folder, {shop: shop_template().encode(), jobs: jobs_template()})
    print(f"Wrote {shop} and {jobs}, with a synthetic example. Put in your own machines and jobs, then:\n")
    print(" ", command_line("sheetshop", "solve", jobs, "--shop", shop))
    return SOLVED


def _write_all(folder: Path, contents: dict[Path, bytes]) -> None:
    """Or none, so that the command can simply be run again."""
    written: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, data in contents.items():
            with path.open("xb") as file:
                written.append(path)
                file.write(data)
    except OSError as error:
        for path in written:
            path.unlink()
        cause = "it is a file, not a folder" if folder.is_file() else error.strerror
        raise CommandError(f"{error.filename or folder}: cannot be written: {cause}", BAD_INPUT) from None
