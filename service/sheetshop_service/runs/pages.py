"""The page tokens of a schedule or a problem."""

import re

from sheetshop_service.errors import BadRequestError
from sheetshop_solver.model.faults import Place


def bad_token(what: str) -> BadRequestError:
    return BadRequestError([Place("pageToken").fault(f"was not given for this {what}")])


def page_number(token: str, name: str, what: str) -> int:
    if token and not (token.startswith(f"{name}/") and re.fullmatch("[1-9][0-9]{0,5}", token[len(name) + 1 :])):
        raise bad_token(what)
    return int(token[len(name) + 1 :] or 0)


def next_token(name: str, number: int, count: int) -> str:
    return f"{name}/{number + 1}" if number + 1 < count else ""
