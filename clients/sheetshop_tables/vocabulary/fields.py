"""The fields that a column can fill, and the headers that are known for each."""

from collections.abc import Iterator
from typing import NamedTuple

from sheetshop_tables.formats.grids import squashed
from sheetshop_tables.vocabulary.language_files import LANGUAGES, spellings, split


class Field(NamedTuple):
    kind: str  # how its cells are read
    title: str  # the header by which a planner is told of it, and can choose it


JOB_FIELDS = {
    "id": Field("text", "Job"),
    "label": Field("text", "Label"),
    "item": Field("code", "Item code"),
    "material": Field("text", "Material"),
    "materialType": Field("text", "Material type"),
    "thicknessMm": Field("length", "Thickness"),
    "quantity": Field("count", "Quantity"),
    "partLengthMm": Field("length", "Length"),
    "partWidthMm": Field("length", "Width"),
    "partAreaMm2": Field("area", "Area"),
    "drawing": Field("text", "Drawing"),
    "releaseTime": Field("start", "Release"),
    "dueTime": Field("end", "Due"),
    "deadlineTime": Field("end", "Hard deadline"),
    "weight": Field("number", "Priority weight"),
    "afterJobIds": Field("text", "After"),
    "splittable": Field("flag", "Splittable"),
    "grainLocked": Field("grain", "Grain"),
    "rotatable": Field("flag", "Can rotate"),
    "enabled": Field("flag", "Enabled"),
    "status": Field("text", "Status"),
    "producedQuantity": Field("progress", "Produced"),
}
OPERATION_FIELDS = {
    "workCenterId": Field("text", "Work centre"),
    "operation": Field("text", "Operation"),  # stands in for a work centre
    "machines": Field("text", "Machines"),
    "duration": Field("duration", "Time"),
    "setupDuration": Field("duration", "Setup time"),
    "setupClass": Field("text", "Setup class"),
    "transferDuration": Field("duration", "Transfer"),
    "transferQuantity": Field("tally", "Transfer quantity"),
    "leadDuration": Field("duration", "Lead time"),  # at a supplier
    "needs": Field("text", "Needs"),
    "setupNeeds": Field("text", "Setup needs"),
    "sequence": Field("number", "Sequence"),
    "doneQuantity": Field("progress", "Done"),
    "scrapQuantity": Field("tally", "Scrap"),
    "operationStatus": Field("text", "Operation status"),
}
# These become one of the fields above, or complete one, once the whole table is known.
OTHER_FIELDS = {
    "totalQuantity": Field("count", "Total quantity"),
    "remainingQuantity": Field("tally", "Remaining quantity"),
    "height": Field("length", "Height"),
    "depth": Field("length", "Depth"),
    "size": Field("length", "Size"),
    "totalArea": Field("area", "Total area"),
    "deadline": Field("end", "Deadline"),  # Odoo's is a due date; beside one, it is hard
    "expectedDuration": Field("duration", "Expected Duration"),  # Odoo's, in minutes and with the setup
    "pieceDuration": Field("duration", "Cycle time"),
    "timeOfDay": Field("text", "Time of day"),  # beside a date
    "unit": Field("text", "Unit"),
    "timeUnit": Field("text", "Time unit"),
    "quantityUnit": Field("text", "Quantity unit"),
}
FIELDS = JOB_FIELDS | OPERATION_FIELDS | OTHER_FIELDS
PART_FIELDS = (
    "material",
    "thicknessMm",
    "partLengthMm",
    "partWidthMm",
    "partAreaMm2",
    "drawing",
    "grainLocked",
    "rotatable",
)

_SIDES = ("partLengthMm", "partWidthMm", "thicknessMm", "height", "size")
PLAIN_RANK = 1000  # a raw size ranks before the plain names, and a trimmed one after them


def _names() -> Iterator[tuple[str, str, int]]:
    for qualifier, base in (("", PLAIN_RANK), ("raw", 0), ("trimmed", 2 * PLAIN_RANK)):
        for number, language in enumerate(LANGUAGES.values()):
            words = list(map(squashed, split(language["words"][qualifier]))) if qualifier else [""]
            for field in _SIDES if qualifier else FIELDS:
                for place, name in enumerate(map(squashed, split(language["headers"].get(field, "")))):
                    for step, word in enumerate(words):
                        rank = base + 10 * (step if qualifier else place) + number
                        yield from ((word + name, field, rank), (name + word, field, rank))


# By squashed name: the field, and the name's rank. The lower rank is read.
NAMES = {name: (field, rank) for name, field, rank in reversed(list(_names()))}


def _beside_center(field: str, *like: str) -> list[str]:
    names = [name for one in like for name in spellings("headers", one)] + spellings("besideCenter", field)
    return list(dict.fromkeys(map(squashed, names)))


# What may stand beside a work centre's name, where each has columns of its own.
CENTER_WORDS = {
    "duration": ["", *_beside_center("duration", "duration")],
    "pieceDuration": _beside_center("pieceDuration", "pieceDuration"),
    "setupClass": _beside_center("setupClass", "setupClass"),
    "setupDuration": _beside_center("setupDuration", "setupDuration"),
    "transferDuration": _beside_center("transferDuration", "transferDuration"),
    "transferQuantity": _beside_center("transferQuantity", "transferQuantity"),
    "leadDuration": _beside_center("leadDuration", "leadDuration"),
    "needs": _beside_center("needs", "needs"),
    "setupNeeds": _beside_center("setupNeeds", "setupNeeds"),
    "machines": _beside_center("machines", "machines"),
    "doneQuantity": _beside_center("doneQuantity", "doneQuantity", "producedQuantity"),
    "scrapQuantity": _beside_center("scrapQuantity", "scrapQuantity"),
    "operationStatus": _beside_center("operationStatus", "status", "operationStatus"),
}
