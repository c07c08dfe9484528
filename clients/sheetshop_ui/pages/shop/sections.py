"""The shop's forms for machines and suppliers, people and tools, and working hours."""

from collections.abc import Callable
from datetime import date

from sheetshop_tables.shop.changes import Place, Shop
from sheetshop_tables.shop.shorthands import DAY_NAMES
from sheetshop_tables.values.dates import zone_names
from sheetshop_ui.pages.shop.fields import adder, choice, chosen, days, entry, free_name, row
from sheetshop_ui.pages.shop.form import ShopForm
from sheetshop_ui.widgets.elements import box, text

MODES = {"job": "One job at a time", "sheet": "A whole sheet at a time", "outside": "Outside, at a supplier"}
STAYS = {"no": "For the whole task", "yes": "Only for the setup"}
SHIFT = {"days": list(DAY_NAMES[:5]), "start": "08:00", "end": "16:30"}


def _calendar(form: ShopForm, place: Place) -> None:
    def calendars() -> dict[str, str]:
        return {"": "Day and night"} | {name: name for name in form.names("calendars")}

    choice(form, (*place, "calendarId"), "Working hours", calendars, "wide")


def _periods(form: ShopForm, place: Place, what: str, first: str) -> None:
    for item in form.items(*place):
        with row(form, item, what):
            entry(form, (*item, "startTime"), first, f"{date.today()} 08:00", "wide")
            entry(form, (*item, "endTime"), "Until", "a date, a time, or both", "wide")


def machines(form: ShopForm) -> None:
    def center() -> Shop:
        name = free_name("centre", form.names("workCenters"))
        return {"id": name, "machines": [_new_machine(form, name)]}

    text("A work centre is a step of a route, such as laser or bending. Name it as your job table does.", "muted")
    for place in form.items("workCenters"):
        with box("card"):
            _center(form, place, is_outside=chosen(form, (*place, "mode"), MODES) == "outside")
    adder(form, ("workCenters",), "Add a work centre", center, "")


def _new_machine(form: ShopForm, center: str) -> Shop:
    taken = [name for item in form.items("workCenters") for name in form.names(*item, "machines")]
    return {"id": free_name(center, taken)} | _first_calendar(form)


def _first_calendar(form: ShopForm) -> Shop:
    return dict(zip(["calendarId"], form.names("calendars"), strict=False))


def _center(form: ShopForm, place: Place, is_outside: bool) -> None:
    """What a supplier cannot have is still shown if the file has it, so that it can be taken out."""

    def name() -> str:
        return str(form.value(*place, "id") or "machine")

    what = "supplier" if is_outside else "machine"
    with row(form, place, "work centre", f"its {what}s"):
        entry(form, (*place, "id"), "Work centre", width="wide")
        choice(form, (*place, "mode"), "Works on", MODES.copy, "wide")
        for key, label, hint in (
            ("setupDuration", "Setup for every task", "none, or 4 min"),
            ("defaultChangeoverDuration", "Tool change", "none, or 6 min"),
        ):
            if not is_outside or form.value(*place, key):
                entry(form, (*place, key), label, hint, "wide")
        if is_outside:
            text("A supplier takes any number of jobs at once. Your table gives the lead time.", "muted aside")
    with box("members"):
        for item in form.items(*place, "machines"):
            _machine(form, item, is_outside)
        for item in form.items(*place, "needs"):
            with row(form, item, "need"):
                entry(form, (*item, "skill"), "Needs the skill", width="wide")
                choice(form, (*item, "setupOnly"), "How long", STAYS.copy, "wide")
        for item in form.items(*place, "changeovers"):
            with row(form, item, "tool change"):
                entry(form, (*item, "fromClass"), "From tool", "none")
                entry(form, (*item, "toClass"), "To tool", "none")
                entry(form, (*item, "duration"), "Takes", "8 min")
        with box("tools"):
            adder(form, (*place, "machines"), f"Add a {what}", lambda: _new_machine(form, name()))
            if not is_outside:
                adder(form, (*place, "needs"), "It needs a person or tool", lambda: {"skill": name()})
                change = {"fromClass": "A", "toClass": "B", "duration": "5 min"}
                adder(form, (*place, "changeovers"), "Add a tool change with its own time", change.copy)


def _machine(form: ShopForm, place: Place, is_outside: bool) -> None:
    what, stop = ("supplier", "closure") if is_outside else ("machine", "breakdown")
    with row(form, place, what):
        entry(form, (*place, "id"), what.capitalize(), width="wide")
        _calendar(form, place)
        if not is_outside or form.value(*place, "initialSetupClass"):
            entry(form, (*place, "initialSetupClass"), "Tool in it now", "none")
        entry(form, (*place, "costPerHour"), "Cost per hour", "none")
        adder(form, (*place, "closures"), f"Add a {stop}", dict)
    if form.items(*place, "closures"):
        with box("members"):
            _periods(form, (*place, "closures"), stop, "Closed from" if is_outside else "Down from")


def people(form: ShopForm) -> None:
    def new(stem: str, skill: str) -> Shop:
        return {"id": free_name(stem, form.names("resources")), "skills": [skill]}

    def person() -> Shop:
        return new("person", next(iter(form.names("workCenters")), "skill")) | _first_calendar(form)

    text(
        "A task waits for somebody with the skill that it needs. Say under Machines what each work centre needs.",
        "muted",
    )
    with box("card"):
        for place in form.items("resources"):
            with row(form, place, "person or tool"):
                entry(form, (*place, "id"), "Name", width="wide")
                entry(form, (*place, "skills"), "Skills", "bending, welding", "widest")
                entry(form, (*place, "count"), "How many", "1")
                _calendar(form, place)
                adder(form, (*place, "closures"), "Add an absence", dict)
            if form.items(*place, "closures"):
                with box("members"):
                    _periods(form, (*place, "closures"), "absence", "Away from")
        with box("tools"):
            adder(form, ("resources",), "Add a person", person)
            adder(form, ("resources",), "Add a tool", lambda: new("tool", "die"))


def hours(form: ShopForm, zone: Callable[[], str]) -> None:
    """`zone` is the browser's, which a first calendar starts with."""
    zones = {"": ""} | {name: name for name in sorted(zone_names().values())}

    def calendar() -> Shop:
        taken, own = form.names("calendars"), form.value("calendars", 0, "timeZone") or zones.get(zone()) or "UTC"
        return {"id": free_name("hours", taken), "timeZone": own, "shifts": [SHIFT]}

    text("Give each machine and each person one of these calendars. All times are local.", "muted")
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
