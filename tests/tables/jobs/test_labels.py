"""The user's other columns travel as text."""

from datetime import date

from sheetshop_tables import limits
from tests.tables.files import as_workbook


def test_every_other_column_travels_as_it_is_shown(importer):
    def zeros(sheet):
        sheet["C2"].number_format = "00000"

    rows = [
        ["Order", "Customer", "Part number", "Ordered", "Note", "Note", "Price", "Welding (s)"],
        ["A", "<b>Acme</b>", 123, date(2027, 1, 2), "+31 20", "1.50", 9.5, 1],
        ["B", None, "007", None, None, None, None, 1],
    ]
    assert importer.labels(as_workbook(rows, zeros), "columns: {Price: ignore}") == [
        {
            "Customer": "<b>Acme</b>",
            "Part number": "00123",
            "Ordered": "2027-01-02",
            "Note": "+31 20",
            "Note (F)": "1.50",
        },
        {"Part number": "007"},
    ]


def test_the_rows_of_a_job_and_its_part_all_have_their_say(importer):
    table = "Order,Item,Customer,Hint,Work centre,Time (s)\nA,BR-1,Acme,film up,Laser,1\nA,BR-1,Acme,grind,Welding,1"
    parts = "Item code,Description,Customer,Material,Thickness,Length,Width\nBR-1,Bracket,Any,S355,4,20,10"
    assert importer.labels(table, parts=parts) == [
        {"Item": "BR-1", "Customer": "Acme", "Hint": "film up; grind", "Description": "Bracket"}
    ]


def test_labels_stay_within_what_the_server_takes(importer):
    names = [f"Note {number}" for number in range(limits.LABELS)]
    table = f"Order,Welding (s),{','.join(names)},Description\nA,1,{'x,' * len(names)}{'y' * 2000}"
    (labels,) = importer.labels(table)
    assert (len(labels), labels["Description"]) == (limits.LABELS, "y" * limits.LABEL_TEXT)
    assert f"(Note {limits.LABELS - 1}) is left out" in importer.notes(table)
