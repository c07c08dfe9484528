"""`sheetshop keys`"""

import argparse
import dataclasses
import re
import sys

from sheetshop_cli.exits import BAD_INPUT, SOLVED, CommandError
from sheetshop_service.auth import keys


def run(arguments: argparse.Namespace) -> int:
    if not (path := arguments.api_keys):
        raise CommandError("error: name the file of keys with --api-keys or SHEETSHOP_API_KEYS", BAD_INPUT)
    try:
        entries, faults = ([], []) if arguments.action == "add" and not path.exists() else keys.read(path)
        if faults:
            raise CommandError("\n".join(faults), BAD_INPUT)
        {"add": _add, "list": _list, "revoke": _revoke}[arguments.action](arguments, entries)
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror}", BAD_INPUT) from None
    return SOLVED


def _add(arguments: argparse.Namespace, entries: list[keys.Entry]) -> None:
    if not re.fullmatch(keys.NAME, arguments.name):
        raise CommandError(f"error: NAME must be 1 to 64 letters, digits or ._@-, not {arguments.name!r}", BAD_INPUT)
    rights = keys.Rights(**{field.name: getattr(arguments, field.name) for field in dataclasses.fields(keys.Rights)})
    key, entry = keys.new_key(arguments.name, rights)
    keys.write(arguments.api_keys, [*entries, entry])
    print(f"Added key {entry.id} for {entry.name}. It cannot be shown again.", file=sys.stderr)
    print(key)


def _list(_: argparse.Namespace, entries: list[keys.Entry]) -> None:
    for entry in entries:
        print(entry.name, entry.id, *entry.rights.words())


def _revoke(arguments: argparse.Namespace, entries: list[keys.Entry]) -> None:
    revoked = [entry for entry in entries if entry.name == arguments.name and arguments.id in (None, entry.id)]
    if not revoked:
        which = "key with that id" if arguments.id else "key"
        raise CommandError(f"{arguments.api_keys}: {arguments.name!r} has no {which}", BAD_INPUT)
    keys.write(arguments.api_keys, [entry for entry in entries if entry not in revoked])
    print(f"Revoked {', '.join(entry.id for entry in revoked)}.", file=sys.stderr)
