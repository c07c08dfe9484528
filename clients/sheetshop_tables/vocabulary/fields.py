"""The headers that are known, by the field that they fill. Of two columns for one field, the earlier name wins."""

from typing import NamedTuple

from sheetshop_tables.formats.grids import squashed


class Field(NamedTuple):
    kind: str  # how its cells are read
    names: str


JOB_FIELDS = {
    "id": Field(
        "text",
        "Job ID, Job, Job no, Job number, Manufacturing order, Production order, Work order, Work order no, "
        "Work order number, Work order ID, Works order, Shop order, WO, WO no, MO, Reference, ID, Order, Order no, "
        "Order nr, Order number, Order ID, Order reference, Auftrag, Auftragsnummer, Auftrags-Nr, Ordernummer",
    ),
    "label": Field("text", "Label, Designation, Part name, Name, Bezeichnung, Description"),
    "item": Field(
        "code",
        "Item To Manufacture, Production item, Item code, Internal Reference, Product/Internal Reference, "
        "Product Template/Internal Reference, Default code, Product code, Part code, Part number, Part no, Part ID, "
        "Item number, Item no, Article number, SKU, Product, Finished product, Product ID, Item, Part, Article, Code, "
        "Artikelnummer, Artikel",
    ),
    "material": Field("text", "Material, Material name, Material grade, Grade, Alloy, Matl, Werkstoff, Materiaal"),
    "thicknessMm": Field(
        "length",
        "Thickness, Sheet thickness, Material thickness, Part thickness, Cutting thickness, Thick, Thk, Dicke, "
        "Blechdicke, Stärke, Dikte",
    ),
    "quantity": Field(
        "count",
        "Qty To Manufacture, Quantity To Produce, Qty to produce, Quantity to manufacture, Quantity, Qty, Copies, "
        "Product quantity, Product qty, Order quantity, Order qty, Lot size, Pieces, Pcs, Count, Menge, Stückzahl, "
        "Anzahl, Aantal, Required qty, Qty required, Planned qty, Planned quantity, Number of parts, No of parts",
    ),
    "partLengthMm": Field(
        "length", "Cutting length, Flat length, Blank length, Part length, Length, Len, L, Länge, Lengte"
    ),
    "partWidthMm": Field("length", "Cutting width, Flat width, Blank width, Part width, Width, W, Breite, Breedte"),
    "height": Field("length", "Height, Part height"),  # stands in for a missing length or width
    "partAreaMm2": Field("area", "Part area, Net area, Area, Fläche"),
    "releaseTime": Field(
        "start", "Release, Release time, Release date, Released, Earliest start, Not before, Available from"
    ),
    "dueTime": Field(
        "end",
        "Due, Due date, Due time, Date due, Due by, Expected Delivery Date, Delivery date, Required date, Required by, "
        "Due date time, Need by, Ship date, Liefertermin, Termin, Leverdatum",
    ),
    "deadline": Field("end", "Deadline, Deadline date, Date deadline"),  # Odoo's is a due date; beside one, it is hard
    "deadlineTime": Field("end", "Hard deadline, Deadline time, Must finish by"),
    "weight": Field("number", "Priority weight, Tardiness weight, Lateness weight, Job weight, Weight"),
    "afterJobIds": Field("text", "After, After jobs, After job IDs, After job, Predecessors, Predecessor, Depends on"),
    "splittable": Field("flag", "Splittable, Can split, May split, Split"),
    "grainLocked": Field("grain", "Grain locked, Lock grain, Grain, Grain direction, No rotation"),
    "rotatable": Field("flag", "Can rotate, May rotate, Allow rotation, Rotatable, Rotate, Can turn"),
    "enabled": Field("flag", "Enabled, Include, Active"),
    "status": Field("text", "Status, State"),
    "producedQuantity": Field(
        "progress", "Manufactured Qty, Quantity Produced, Qty produced, Produced qty, Produced quantity, Produced"
    ),
}
OPERATION_FIELDS = {
    "workCenterId": Field(
        "text", "Work centre, Work center, Work center ID, Work centre ID, Workstation, Resource, Arbeitsplatz"
    ),
    "operation": Field("text", "Workstation type, Operation, Operation name, Op, Process"),  # without a work centre
    "machines": Field("text", "Machines, Machine, Machine ID, Allowed machines, Machine durations"),
    "duration": Field(
        "duration",
        "Expected Duration, Duration expected, Operation time, Duration, Processing time, Run time, Planned time, "
        "Work time, Time, Dauer",
    ),
    "setupClass": Field("text", "Setup class, Tool, Tooling"),
    "transferDuration": Field("duration", "Transfer, Transfer time, Transfer duration, Move time, Wait after"),
    "sequence": Field(
        "number",
        "Sequence, Sequence ID, Sequence no, Seq, Seq no, Step, Step no, Step number, Operation no, Operation number, "
        "Operation sequence, Op no, Op seq, Operation index",
    ),
    "doneQuantity": Field(
        "progress",
        "Done quantity, Done qty, Quantity done, Qty done, Completed Qty, Completed quantity, Qty completed, "
        "Quantity completed, Qty complete, Total Completed Qty, Good qty, Qty good, Good parts, Parts done, "
        "Finished qty, Done, Completed, Finished",
    ),
    "scrapQuantity": Field(
        "tally",
        "Scrap quantity, Scrap qty, Qty scrapped, Scrapped qty, Process Loss Qty, Rejected qty, Scrap, Scrapped",
    ),
    "operationStatus": Field("text", "Operation status, Op status, Step status"),
}
FIELDS = JOB_FIELDS | OPERATION_FIELDS
PART_FIELDS = ("material", "thicknessMm", "partLengthMm", "partWidthMm", "partAreaMm2", "grainLocked", "rotatable")

# By squashed name: the field, and the name's rank.
NAMES = {
    squashed(name): (field, rank)
    for field, known in FIELDS.items()
    for rank, name in enumerate(known.names.split(", "))
}

# What may stand beside a work centre's name, where each has columns of its own.
CENTER_WORDS = {
    "duration": ("", "time", "duration", "runtime"),
    "setupClass": ("setupclass", "class", "tool", "tooling"),
    "transferDuration": ("transfer", "transfertime", "transferduration", "transferafter", "waitafter"),
    "machines": ("machine", "machines"),
    "doneQuantity": tuple(name for name, (field, _) in NAMES.items() if field in ("doneQuantity", "producedQuantity")),
    "scrapQuantity": tuple(name for name, (field, _) in NAMES.items() if field == "scrapQuantity"),
    "operationStatus": ("status", "state"),
}
