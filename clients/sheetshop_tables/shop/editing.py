"""Change a shop file in place. Its comments and its layout stay, and every value stays the text that was typed."""

import difflib
import io
import json
import re
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import YAMLError
from ruamel.yaml.resolver import VersionedResolver

from sheetshop_system import replace_file
from sheetshop_tables.outcome.errors import refusal
from sheetshop_tables.outcome.log import ImportLog
from sheetshop_tables.shop.shop_file import read_shop_text

Result = TypeVar("Result")

_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")
_REMARK = re.compile(r"\s*(#.*)?|---\s*")
_EDITING = threading.Lock()


class _TextResolver(VersionedResolver):
    """Otherwise 00123, 1.4310 and 8:00 would be written back as numbers, or gain quotes."""

    def add_version_implicit_resolver(self, version: Any, tag: Any, regexp: Any, first: Any) -> None:
        if tag in _KEPT_TAGS:
            super().add_version_implicit_resolver(version, tag, regexp, first)


def edit_shop(path: Path, change: Callable[[dict[str, Any]], Result]) -> Result:
    """`change` is given the file as it is now, as dicts, lists and texts. A missing file is an empty one.

    Edits of one process take turns, so none undoes another. Raises `TableError` if the file is not YAML or JSON.
    """
    with _EDITING:
        old = read_shop_text(path, ImportLog()) if path.exists() else None
        text = old.text if old else ""
        if old.is_json if old else path.suffix.lower() == ".json":
            result = change(document := json.loads(text or "{}"))
            new = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
        else:
            try:
                result, new = _edited_yaml(text, change)
            except YAMLError as error:
                raise refusal(
                    path, f"cannot be edited here: {getattr(error, 'problem', 'it is unusual YAML')}"
                ) from None
        _write(path.resolve(), new.replace("\n", "\r\n") if "\r\n" in text else new)
        return result


def _edited_yaml(text: str, change: Callable[[dict[str, Any]], Result]) -> tuple[Result, str]:
    """The library ties a line of comment to the value above it, and so would lose or misplace it when a list changes.

    So such lines are taken out first, and put back before the lines that they stood before.
    """
    lines = text.replace("\r\n", "\n").split("\n")[: -1 if text.endswith("\n") or not text else None]
    yaml = _yaml(lines)
    is_remark = [bool(_REMARK.fullmatch(line)) for line in lines]
    code = [line for line, remark in zip(lines, is_remark, strict=True) if not remark]
    document = yaml.load("\n".join([*code, ""]))
    if document != (whole := yaml.load(text)):  # a text of several lines has such a line in it
        document, code, is_remark = whole, lines, [False] * len(lines)
    if not isinstance(document, dict | None):  # the two libraries read an anchor such as `&a:` differently
        raise YAMLError
    result = change(document := CommentedMap() if document is None else document)
    yaml.dump(document, written := io.StringIO())
    remarks: list[list[str]] = [[]]  # those before each line of code, and those at the end
    for line, remark in zip(lines, is_remark, strict=True):
        remarks[-1].append(line) if remark else remarks.append([])
    return result, "".join(f"{line}\n" for line in _merged(code, written.getvalue().split("\n")[:-1], remarks))


def _merged(old: list[str], new: list[str], remarks: list[list[str]]) -> list[str]:
    merged = [] if old else remarks.pop()
    for kind, start, end, new_start, new_end in difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        fresh = new[new_start:new_end]
        for at in range(start, end):
            merged += [*remarks[at], *fresh[at - start : at - start + 1]]
        merged += fresh[end - start :] if kind != "equal" else []
    return merged + (remarks[-1] if remarks else [])


def _yaml(lines: list[str]) -> YAML:
    """With the file's own indentation."""
    text = "\n".join(line for line in lines if not _REMARK.fullmatch(line))
    dash = re.search(r"^\w[^\n]*\n( *)- ", text, re.MULTILINE)
    key = re.search(r"^\w[^\n]*\n( +)\w", text, re.MULTILINE)
    offset = len(dash[1]) if dash else 2
    yaml = YAML()
    yaml.Resolver, yaml.preserve_quotes, yaml.width = _TextResolver, True, 2**20
    yaml.indent(mapping=len(key[1]) if key else 2, sequence=offset + 2, offset=offset)
    return yaml


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".draft-") as folder:
        (draft := Path(folder, path.name)).write_bytes(text.encode())
        replace_file(draft, path)
