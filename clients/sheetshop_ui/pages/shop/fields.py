"""The kinds of field and of list that the shop's forms are made of."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from nicegui import ui

from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.shop.changes import Place, Shop
from sheetshop_tables.shop.shorthands import DAY_NAMES
from sheetshop_tables.vocabulary.language_files import spellings
from sheetshop_tables.vocabulary.words import NO, YES
from sheetshop_ui.pages.shop.form import ShopForm
from sheetshop_ui.widgets.elements import box, button, given

_LOOK = "outlined dense stack-label hide-bottom-space no-error-icon"


def _address(place: Place) -> str:
    return ".".join(map(str, place))


def entry(form: ShopForm, place: Place, label: str, hint: str = "", width: str = "") -> None:
    """`hint` shows while it is empty, and says what that means."""
    with given(box(f"entry {width}"), data_place=_address(place)):
        element = ui.input(label, placeholder=hint).props(_LOOK)
    form.bind(place, element, _as_text)


def _as_text(value: Any) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)


def choice(
    form: ShopForm,
    place: Place,
    label: str,
    options: Callable[[], dict[str, str]],
    width: str = "",
    typed: bool = False,
) -> None:
    """The first of `options` stands for no value. A value that is none of them stays on offer, to be found at fault."""
    with given(box(f"entry {width}"), data_place=_address(place)):
        element = ui.select(options(), label=label, with_input=typed).props(f"{_LOOK} options-dense")

    def shown(value: Any) -> str:
        key = _key_of(value, known := options())
        if element.options != (known := known | {key: known.get(key, key)}):
            element.options = known
            element.update()
        return key

    form.bind(place, element, shown)


_ENUM_NAMES = {
    "job": ("workcentermodejob",),
    "sheet": ("workcentermodesheet",),
    "outside": ("workcentermodeoutside", *map(squashed, spellings("shopModes", "outside"))),
    "shapes": ("nestingmodeshapes", *map(squashed, spellings("shopModes", "shapes"))),
    "yes": tuple(YES),
    "no": tuple(NO),
    "area": ("nestingmodearea",),
    "rectangles": ("nestingmoderectangles",),
}


def chosen(form: ShopForm, place: Place, options: dict[str, str]) -> str:
    """Which of a choice's options the file has."""
    return _key_of(form.value(*place), options)


def _key_of(value: Any, options: dict[str, str]) -> str:
    name = str(value or "")
    alike = (key for key in options if key and squashed(name) in (squashed(key), *_ENUM_NAMES.get(key, ())))
    return name if name in options else next(alike, name) if name else next(iter(options))


def days(form: ShopForm, place: Place) -> None:
    with given(box("entry widest"), data_place=_address(place)):
        element = ui.select(list(DAY_NAMES), label="Days", multiple=True).props(f"{_LOOK} options-dense")
    form.bind(place, element, lambda value: [day for day in value or () if day in DAY_NAMES])


@contextmanager
def row(form: ShopForm, place: Place, what: str, members: str = "") -> Iterator[None]:
    """The fields of one item of a list, and the button that removes it. With `members`, that asks first."""
    with given(box("item"), data_place=_address(place)):
        yield
        with button(f"Remove this {what}", None if members else lambda: form.remove(place), "bare", "delete"):
            if members:
                with ui.menu():
                    ui.menu_item(f"Yes, remove it with {members}", lambda: form.remove(place))


def adder(
    form: ShopForm, place: Place, words: str, item: Callable[[], Shop], classes: str = "quiet", symbol: str = "add"
) -> None:
    button(words, lambda: form.add(place, item), classes, symbol)


def free_name(stem: str, taken: list[Any]) -> str:
    return next(name for number in range(1, len(taken) + 2) if (name := f"{stem}-{number}") not in taken)
