"""The files in languages/, one for each. A new language needs only its file, and its code in this list."""

import tomllib
from importlib.resources import files
from typing import Any

CODES = ("en", "de", "nl", "fr", "es", "it")  # where two give a word different meanings, the earlier wins

LANGUAGES: dict[str, dict[str, Any]] = {
    code: tomllib.loads(files(__package__).joinpath("languages", f"{code}.toml").read_text("utf-8")) for code in CODES
}


def split(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def spellings(section: str, key: str) -> list[str]:
    """Of all languages, as they are written there."""
    return [name for language in LANGUAGES.values() for name in split(language.get(section, {}).get(key, ""))]
