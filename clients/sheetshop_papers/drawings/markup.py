"""Fill in the templates. Every value is escaped on its way in."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from sheetshop_papers.text import clipped, number, visible

LETTER = 0.62  # a letter's width as a share of the font's size, on the safe side


def render(template: str, **values: Any) -> Markup:
    return Markup(_environment().get_template(template).render(values))


def _printed(value: object) -> object:
    if isinstance(value, float):
        return number(value, 3)
    return visible(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("sheetshop_papers"),
        autoescape=True,
        finalize=_printed,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters["clipped"] = lambda text, length: clipped(visible(text), length)
    return environment
