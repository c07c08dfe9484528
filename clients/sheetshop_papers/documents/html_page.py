"""What every printed paper shares: one HTML file with nothing to fetch and no script, and a stamp on each page."""

from datetime import datetime
from typing import Any

from sheetshop_papers.contents.table import Kind, Value
from sheetshop_papers.drawings.markup import render
from sheetshop_papers.plan.plan import Plan
from sheetshop_papers.text import clock, number, when
from sheetshop_papers.words import duration


def html_page(template: str, plan: Plan, title: str, upright: bool = False, **values: Any) -> str:
    year = plan.local(plan.start).year

    def shown(value: Value, kind: Kind, to_the_left: Value = None) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, datetime):
            same_day = isinstance(to_the_left, datetime) and to_the_left.date() == value.date()
            return clock(value) if same_day else when(value, year=value.year != year)
        if kind is Kind.DURATION:
            return duration(value)
        if kind is Kind.AREA:
            return f"{value:z,.2f} m²"
        if kind is Kind.MONEY:
            return f"{value:z,.2f}"
        if kind is Kind.MASS:
            return f"{value:z,.0f} kg"
        return f"{value:.0%}" if kind is Kind.SHARE else f"{value:,}" if kind is Kind.COUNT else number(value)

    zone = f" · times in {plan.zone}" if plan.is_timed else ""
    return str(
        render(
            template,
            shown=shown,
            title=title,
            upright=upright,
            stamp=plan.stamp,
            footer=_css_text(f"{title} · {plan.stamp}{zone}"),
            warning=plan.warning,
            css_warning=_css_text(plan.warning),
            **values,
        )
    )


def _css_text(text: str) -> str:
    """For a string in a style sheet, where HTML's escapes mean nothing."""
    return "".join(letter if letter.isalnum() or letter in " ,:" else f"\\{ord(letter):06x} " for letter in text)
