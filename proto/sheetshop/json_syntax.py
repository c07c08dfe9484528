"""From bytes to parsed JSON, however an editor saved it. A `ValueError` gives the place and the cause of a fault."""

import json
from typing import Any


class JsonObject(list[tuple[str, Any]]):
    """An object's keys and values in order, repeats included."""


def decode(data: bytes, what: str = "file") -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        name = encoding.upper().removesuffix("-SIG")
        raise ValueError(f"line {line}: the text is not valid {name}; save the {what} as UTF-8") from None


def parse(text: str, what: str = "file") -> Any:
    if not text or text.isspace():
        raise ValueError("is empty")
    try:
        return json.loads(text, object_pairs_hook=JsonObject)
    except json.JSONDecodeError as raised:
        error = past_trailing_comma(raised)
        raise ValueError(f"line {error.lineno}, column {error.colno}: {_syntax_cause(error, what)}") from None
    except RecursionError:
        raise ValueError("is nested too deeply to be a problem") from None
    except ValueError:
        raise ValueError("holds a number with thousands of digits") from None


def past_trailing_comma(error: json.JSONDecodeError) -> json.JSONDecodeError:
    """Python 3.13 points at such a comma, and earlier versions at the bracket after it."""
    if not error.msg.startswith("Illegal trailing comma"):
        return error
    return json.JSONDecodeError(error.msg, error.doc, len(error.doc) - len(error.doc[error.pos + 1 :].lstrip()))


def _syntax_cause(error: json.JSONDecodeError, what: str) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if not after.strip() or error.msg.startswith("Unterminated"):
        return f"the {what} ends in the middle of its JSON"
    if before.endswith(",") and after[0] in "]}":
        return f"JSON allows no comma before {after[0]}"
    if after.startswith(("//", "/*", "#")):
        return "JSON allows no comments"
    if after[0] in "'‘’“”„":  # noqa: RUF001
        return f'JSON needs straight double quotes ("), not {after[0]}'
    return f"this is not valid JSON: {error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}"
