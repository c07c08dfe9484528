"""The shop's forms for sheets, deliveries and nesting, and for prices and cutting speeds."""

from datetime import date, timedelta

from sheetshop_tables.shop.changes import Place, Shop
from sheetshop_ui.pages.shop.fields import adder, choice, chosen, entry, free_name, row
from sheetshop_ui.pages.shop.form import ShopForm
from sheetshop_ui.widgets.elements import box, text

NESTING = {"area": "By area alone", "rectangles": "As rectangles, each with a place", "shapes": "By their true shapes"}
CUTS = {"no": "Any cuts", "yes": "From edge to edge, for a shear"}


def sheets(form: ShopForm) -> None:
    def sheet() -> Shop:
        return {"id": free_name("sheet", form.names("sheetTypes")), "lengthMm": "3000", "widthMm": "1500"}

    with box("card"), box("item"):
        _nesting(form)
    text("The sheets that you cut. A remnant is a sheet with a stock of 1. Sizes are in mm, or write 96 inch.", "muted")
    with box("card"):
        for place in form.items("sheetTypes"):
            _sheet(form, place)
        with box("tools"):
            adder(form, ("sheetTypes",), "Add a sheet", sheet)


def _sheet(form: ShopForm, place: Place) -> None:
    def delivery() -> Shop:
        return {"time": f"{date.today() + timedelta(days=1)} 08:00", "count": "10"}

    deliveries = form.items(*place, "deliveries")
    with row(form, place, "sheet"):
        entry(form, (*place, "id"), "Sheet", width="wide")
        entry(form, (*place, "lengthMm"), "Length", width="narrow")
        entry(form, (*place, "widthMm"), "Width", width="narrow")
        entry(form, (*place, "material"), "Material", "any", "narrow")
        entry(form, (*place, "thicknessMm"), "Thickness", "any", "narrow")
        entry(form, (*place, "stock"), "In stock", "0" if deliveries else "no limit", "narrow")
        entry(form, (*place, "usableFraction"), "Usable share", "100%", "narrow")
        entry(form, (*place, "price"), "Price", "by weight", "narrow")
        adder(form, (*place, "deliveries"), "Add a delivery", delivery, "bare", "local_shipping")
    if deliveries:
        with box("members"):
            for item in deliveries:
                with row(form, item, "delivery"):
                    entry(form, (*item, "time"), "Delivered at", width="wide")
                    entry(form, (*item, "count"), "Sheets", width="narrow")


def _nesting(form: ShopForm) -> None:
    """A field that the mode has no use for is still shown if the file has it, so that it can be taken out."""
    mode = chosen(form, ("nesting", "mode"), NESTING)
    choice(form, ("nesting", "mode"), "Parts are fitted", NESTING.copy, "widest")
    entry(form, ("nesting", "gapMm"), "Gap between parts", "0", "wide")
    entry(form, ("nesting", "marginMm"), "Margin to the edge", "0", "wide")
    if mode == "shapes" or form.value("nesting", "rotationStepDeg"):
        entry(form, ("nesting", "rotationStepDeg"), "Turned in steps of (degrees)", "90, or any", "wide")
    if mode == "rectangles" or chosen(form, ("nesting", "guillotine"), CUTS) != "no":
        choice(form, ("nesting", "guillotine"), "Sheets are parted by", CUTS.copy, "widest")


def prices(form: ShopForm) -> None:
    def material() -> Shop:
        return {"id": free_name("material", form.names("materials")), "pricePerKg": "1"}

    text("A sheet costs its weight, unless it has a price of its own. Each machine has its cost per hour.", "muted")
    with box("card"):
        with box("item"):
            entry(form, ("currency",), "Currency", "EUR")
        for place in form.items("materials"):
            with row(form, place, "material"):
                entry(form, (*place, "id"), "Material, as in your table", width="wide")
                entry(form, (*place, "pricePerKg"), "Price per kg")
                entry(form, (*place, "densityKgM3"), "kg per m³", "7850")
        with box("tools"):
            adder(form, ("materials",), "Add a material", material)
    text("If your table has a drawing but no cutting time, that is worked out from these speeds.", "muted")
    with box("card"):
        for place in form.items("cuttingSpeeds"):
            with row(form, place, "cutting speed"):
                entry(form, (*place, "material"), "Material", "any", "wide")
                entry(form, (*place, "thicknessMm"), "Thickness", "any")
                entry(form, (*place, "speed"), "Speed", "6 m/min")
                entry(form, (*place, "pierceDuration"), "Each pierce", "none, or 0.5 s")
                entry(form, (*place, "workCenterId"), "Work centre", "the one that cuts", "wide")
                entry(form, (*place, "machineId"), "Machine", "all", "wide")
        with box("tools"):
            adder(form, ("cuttingSpeeds",), "Add a cutting speed", {"speed": "6 m/min"}.copy)
