"""The shop's three forms: machines, working hours, and sheets."""

from collections.abc import Callable
from datetime import date
from functools import partial

from sheetshop_tables.shop.changes import Place, Shop
from sheetshop_tables.shop.shorthands import DAY_NAMES
from sheetshop_tables.values.dates import zone_names
from sheetshop_ui.pages.shop.fields import adder, choice, days, entry, free_name, row
from sheetshop_ui.pages.shop.form import ShopForm
from sheetshop_ui.widgets.elements import box, text

MODES = {"job": "One job at a time", "sheet": "A whole sheet at a time"}
NESTING = {"area": "By area alone", "rectangles": "As rectangles, each with a place"}
SHIFT = {"days": list(DAY_NAMES[:5]), "start": "08:00", "end": "16:30"}


def _names(form: ShopForm, *place: str | int) -> list[str]:
    return [name for item in form.items(*place) if isinstance(name := form.value(*item, "id"), str)]


def _periods(form: ShopForm, place: Place, what: str, first: str) -> None:
    for item in form.items(*place):
        with row(form, item, what):
            entry(form, (*item, "startTime"), first, f"{date.today()} 08:00", "wide")
            entry(form, (*item, "endTime"), "Until", "a date, a time, or both", "wide")


def machines(form: ShopForm) -> None:
    def machine(center: str) -> Shop:
        taken = [name for item in form.items("workCenters") for name in _names(form, *item, "machines")]
        return {"id": free_name(center, taken)} | dict(zip(["calendarId"], _names(form, "calendars"), strict=False))

    def machine_of(place: Place) -> Shop:
        return machine(form.value(*place, "id") or "machine")

    def center() -> Shop:
        name = free_name("centre", _names(form, "workCenters"))
        return {"id": name, "machines": [machine(name)]}

    text("A work centre is a step of a route, such as laser or bending. Name it as your job table does.", "muted")
    for place in form.items("workCenters"):
        with box("card"):
            with row(form, place, "work centre", "its machines"):
                entry(form, (*place, "id"), "Work centre", width="wide")
                choice(form, (*place, "mode"), "Works on", MODES.copy, "wide")
                entry(form, (*place, "setupDuration"), "Setup for every task", "none, or 4 min", "wide")
                entry(form, (*place, "defaultChangeoverDuration"), "Tool change", "none, or 6 min", "wide")
            with box("members"):
                for item in form.items(*place, "machines"):
                    _machine(form, item)
                for item in form.items(*place, "changeovers"):
                    with row(form, item, "tool change"):
                        entry(form, (*item, "fromClass"), "From tool", "none")
                        entry(form, (*item, "toClass"), "To tool", "none")
                        entry(form, (*item, "duration"), "Takes", "8 min")
                with box("tools"):
                    adder(form, (*place, "machines"), "Add a machine", partial(machine_of, place))
                    change = {"fromClass": "A", "toClass": "B", "duration": "5 min"}
                    adder(form, (*place, "changeovers"), "Add a tool change with its own time", change.copy)
    adder(form, ("workCenters",), "Add a work centre", center, "")


def _machine(form: ShopForm, place: Place) -> None:
    def calendars() -> dict[str, str]:
        return {"": "Day and night"} | {name: name for name in _names(form, "calendars")}

    with row(form, place, "machine"):
        entry(form, (*place, "id"), "Machine", width="wide")
        choice(form, (*place, "calendarId"), "Working hours", calendars, "wide")
        entry(form, (*place, "initialSetupClass"), "Tool in it now", "none")
        adder(form, (*place, "closures"), "Add a breakdown", dict)
    if form.items(*place, "closures"):
        with box("members"):
            _periods(form, (*place, "closures"), "breakdown", "Down from")


def hours(form: ShopForm, zone: Callable[[], str]) -> None:
    """`zone` is the browser's, which a first calendar starts with."""
    zones = {"": ""} | {name: name for name in sorted(zone_names().values())}

    def calendar() -> Shop:
        taken, own = _names(form, "calendars"), form.value("calendars", 0, "timeZone") or zones.get(zone()) or "UTC"
        return {"id": free_name("hours", taken), "timeZone": own, "shifts": [SHIFT]}

    text("Give each machine one of these calendars, under Machines. All times are local.", "muted")
    for place in form.items("calendars"):
        with box("card"):
            with row(form, place, "calendar", "its shifts"):
                entry(form, (*place, "id"), "Calendar", width="wide")
                choice(form, (*place, "timeZone"), "Time zone", zones.copy, "widest", typed=True)
            with box("members"):
                for item in form.items(*place, "shifts"):
                    with row(form, item, "shift"):
                        days(form, (*item, "days"))
                        entry(form, (*item, "start"), "Shift from", "08:00")
                        entry(form, (*item, "end"), "Until", "16:30")
                _periods(form, (*place, "closures"), "holiday", "Closed from")
                _periods(form, (*place, "openings"), "overtime", "Overtime from")
                with box("tools"):
                    adder(form, (*place, "shifts"), "Add a shift", SHIFT.copy)
                    adder(form, (*place, "closures"), "Add a holiday", dict)
                    adder(form, (*place, "openings"), "Add overtime", dict)
    adder(form, ("calendars",), "Add a calendar", calendar, "")
    with box("card"), box("item"):
        entry(form, ("startTime",), "Plans start at", "now", "wide")
        text("Leave this empty, unless you plan for another day.", "muted aside")


def sheets(form: ShopForm) -> None:
    def sheet() -> Shop:
        return {"id": free_name("sheet", _names(form, "sheetTypes")), "lengthMm": "3000", "widthMm": "1500"}

    text("The sheets that you cut. A remnant is a sheet with a stock of 1. Sizes are in mm, or write 96 inch.", "muted")
    with box("card"):
        for place in form.items("sheetTypes"):
            with row(form, place, "sheet"):
                entry(form, (*place, "id"), "Sheet", width="wide")
                entry(form, (*place, "lengthMm"), "Length")
                entry(form, (*place, "widthMm"), "Width")
                entry(form, (*place, "material"), "Material", "any")
                entry(form, (*place, "thicknessMm"), "Thickness", "any")
                entry(form, (*place, "stock"), "In stock", "no limit")
                entry(form, (*place, "usableFraction"), "Usable share", "100%")
        with box("tools"):
            adder(form, ("sheetTypes",), "Add a sheet", sheet)
    with box("card"), box("item"):
        choice(form, ("nesting", "mode"), "Parts are fitted", NESTING.copy, "widest")
        entry(form, ("nesting", "gapMm"), "Gap between parts", "0", "wide")
        entry(form, ("nesting", "marginMm"), "Margin to the edge", "0", "wide")
