"""Columns that matter are understood, or asked about. No default stands in for one."""

import re

import pytest

from sheetshop_tables import TableError
from tests.tables.files import SHOP, as_workbook

CUT = "Label,Length,Width"
STOCKED = SHOP.replace("1500}", "1500, material: S355}, {id: b, lengthMm: 9, widthMm: 9, material: Al 6061}")


@pytest.mark.parametrize(
    ("table", "field", "value"),
    [
        (f"{CUT},Amount\nA,90,80,3\nB,90,80,1", "quantity", 3),
        (f"{CUT},Ilość\nA,90,80,3\nB,90,80,1", "quantity", 3),
        (f"{CUT},Units\nA,90,80,3", "quantity", 3),
        (f"{CUT},# off\nA,90,80,3", "quantity", 3),
        (f"{CUT},Qty,Qty for all units\nA,90,80,3,12", "quantity", 12),
        (f"{CUT},Qty,Grubość\nA,90,80,1,2.5\nB,90,80,1,4", "thicknessMm", 2.5),
        (f"{CUT},Qty,Plate thk\nA,90,80,1,4", "thicknessMm", 4),
        (f"{CUT},Qty,Height\nA,90,80,1,70", "thicknessMm", 70),
        (f"{CUT},Qty,Tworzywo\nA,90,80,1,S355", "material", "S355"),
        ("Label,Length,Qty,Szerokość\nA,90,1,80", "partWidthMm", 80),
        ("Order,Welding (s),Promised\nA,1,2027-01-05 10:00", "dueTime", "2027-01-05T10:00:00Z"),
        ("Order,Welding (s),Rok: isporuke\nA,1,2027-01-05 10:00", "dueTime", "2027-01-05T10:00:00Z"),
    ],
)
def test_the_question_has_the_lines_that_answer_it(importer, table, field, value):
    (question,) = [fault for fault in importer.faults(table) if "Is it?" in fault]
    yes, no = re.findall("`(.*?)`", question)
    assert importer.jobs(table, yes)[0][field] == value
    if field != "partWidthMm":
        assert importer.jobs(table, no)[0].get(field) != value


@pytest.mark.parametrize(
    "table",
    [
        f"{CUT},Qty,Burn time\nA,90,80,1,25",
        f"{CUT},Qty,Folding\nA,90,80,1,25",
        f"{CUT},Qty,Gięcie\nA,90,80,1,25 min",
        f"{CUT},Thickness,Qty,Due,Gięcie\nA,90,80,2,1,2027-01-05,25",
        "Order,Welding (min),Paint time\nA,1,25",
        "Order,Welding (min),Setup (min)\nA,1,25",
    ],
)
def test_work_is_never_passed_over(importer, table):
    assert re.search("looks like (the time of an operation|a setup time)", importer.fault(table))


@pytest.mark.parametrize(
    "table",
    [
        f"{CUT},Pos,Price,Drawing no,Lp\nA,90,80,10,3,4711,1\nB,90,80,30,7,4712,2",
        "Order,Welding (s),Order date,Created on,Priority,Actual time,Ship to\nA,1,2027-01-01,2027-01-01,2,5,Delft",
        "Order,Welding (s),Required material qty\nA,1,38.8",
        "Order,Welding (s),Due,Confirmed,Hall\nA,1,2027-01-05,2027-01-01,3",
    ],
)
def test_other_columns_raise_no_question(importer, table):
    assert importer.jobs(table)


@pytest.mark.parametrize(
    ("table", "values"),
    [
        ("Label,Size,Qty\nA,400 x 250 x 4,2", {"partLengthMm": 400, "partWidthMm": 250, "thicknessMm": 4}),
        ("Name,Abmessung,Menge\nA,4x400x250,2", {"partLengthMm": 400, "partWidthMm": 250, "thicknessMm": 4}),
        ("Nombre,Largo,Ancho\nA,90,80", {"id": "A", "partLengthMm": 90}),
        ("Label,Dimensions\nA,10 × 5 in", {"partLengthMm": 254, "partWidthMm": 127}),
        ("Name,Width,Height,Depth\nA,400,250,4", {"partLengthMm": 250, "thicknessMm": 4}),
        ("Label,Finished length,Rough length,Width\nA,90,95,80", {"partLengthMm": 95}),
        ("Name,Länge,Zuschnittlänge,Breite\nA,90,95,80", {"partLengthMm": 95}),
        (",Finished,,Raw,\nLabel,Length,Width,Length,Width\nA,90,80,95,85", {"partLengthMm": 95, "partWidthMm": 85}),
        (f'{CUT},Material\nA,90,80,Oak ply 3/4"', {"thicknessMm": 19.05, "material": 'Oak ply 3/4"'}),
        (f"{CUT},Material type\nA,90,80,Birch", {"material": "Birch"}),
        (f"{CUT},Maserung\nA,90,80,quer", {"partLengthMm": 80, "grainLocked": True}),
        (f"{CUT},Qty,UoM\nA,90,80,2.5,Dozens", {"quantity": 30}),
        (f"{CUT},Anzahl,Gesamtmenge\nA,90,80,2,6", {"quantity": 6}),
        ("Label,Qty,Total area (m2)\nA,4,2", {"partAreaMm2": 500_000}),
        (f"{CUT},Qty,Area\nA,90,80,4,7000", {"partAreaMm2": 7000}),
    ],
)
def test_roundabout_ways_to_say_a_part(importer, table, values):
    (job,) = importer.jobs(table)
    assert {key: job.get(key) for key in values} == values


@pytest.mark.parametrize("name", ["S355 4mm", "4 mm S355", "s355 t=4", "S355-4", "S355 (4,0 mm)", "S355 t4"])
def test_a_thickness_in_the_materials_name(importer, name):
    (job,) = importer.jobs(f'{CUT},Material\nA,90,80,"{name}"', shop=STOCKED)
    assert (job["material"], job["thicknessMm"]) == ("S355", 4)
    assert "does not agree" in importer.fault(f'{CUT},Material,Thickness\nA,90,80,"{name}",5', shop=STOCKED)


def test_a_temper_is_no_thickness(importer):
    (job,) = importer.jobs(f"{CUT},Material,Thickness\nA,90,80,Al 6061 T6,3", shop=STOCKED)
    assert (job["material"], job["thicknessMm"]) == ("Al 6061 T6", 3)


def test_a_quantity_that_is_no_count_is_refused(importer):
    assert 'row 2, column E (UoM): the quantity is in "kg"' in importer.fault(f"{CUT},Qty,UoM\nA,90,80,25,kg")


def test_words_below_a_work_centres_name_are_asked_about_once(importer):
    assert "holds words and no times" in importer.fault(f"{CUT},Welding\nA,9,9,frame\nB,9,9,frame\nC,9,9,door")


def test_a_type_leaves_rows_out_only_if_it_is_clearly_the_materials(importer):
    assert len(importer.jobs(f"{CUT},Type\nA,9,9,Sheet\nB,9,9,Tube")) == 1
    assert "Type: Material type" in importer.fault(f"{CUT},Type\nA,9,9,Panel\nB,9,9,Beam")


def test_setup_counts_once(importer):
    def seconds(*arguments):
        shop = SHOP.replace("id: welding,", "id: welding, setupDuration: 10 min,")
        return importer.jobs(*arguments, shop=shop)[0]["operations"][0]["duration"]

    assert seconds("Order,Qty,Welding (min/pc),Welding setup (min)\nA,4,2,5") == "480s"
    assert seconds("Order,Work center,Expected Duration\nA,Welding,30") == "1200s"
    assert seconds("Order,Work center,Expected Duration\nA,Welding,30", "timesIncludeSetup: no") == "1800s"
    assert seconds("Order,Welding (min incl. setup)\nA,30") == "1200s"


def test_operations_with_one_number_go_in_series(importer):
    table = "Order,Step,Work centre,Time (s)\nA,20,Welding,1\nA,20,Bending,1\nA,10,Bending,2"
    assert [one["workCenterId"] for one in importer.jobs(table)[0]["operations"]] == ["bending", "welding", "bending"]
    assert "are put in series, as their rows are (row 3)" in importer.notes(table)


def test_another_sheet_completes_the_jobs(importer):
    routes = [["Order", "Work centre", "Time (min/pc)"], ["A", "Welding", 1], ["B", "Welding", 1]]
    orders = [["Order", "Customer", "Qty", "Deadline"], ["a", "Acme", 3, "2027-01-05"]]
    first, second = importer.jobs(book := as_workbook(routes, Heads=orders))
    assert (first["dueTime"], first["operations"][0]["duration"]) == ("2027-01-05T23:59:59Z", "180s")
    assert "dueTime" not in second
    assert importer.labels(book)[0] == {"Customer": "Acme"}
    assert 'have no row on sheet "Heads" (row 3)' in importer.notes(book)
    orders[1][3] = "soon"
    assert 'sheet "Heads", row 2, column D (Deadline)' in importer.fault(as_workbook(routes, Heads=orders))


def test_the_reading_says_what_became_of_each_column_and_row(importer):
    table = "Plan\nAuftrag;Länge (cm);Breite;Kunde;Preis;Aktiv;Welding (Std)\nA;9;80;x;1;ja;2\nB;9;80;x;1;nein;2"
    reading = importer.read(table, "columns: {Preis: ignore}").reading
    assert [(one.letter, one.meaning, one.unit) for one in reading.columns] == [
        ("A", "Job", ""),
        ("B", "Length", "cm"),
        ("C", "Width", "mm"),
        ("D", "keep", ""),
        ("E", "ignore", ""),
        ("F", "Enabled", ""),
        ("G", "welding time", "h"),
    ]
    assert reading.left_out == ("skipped above the header (row 1)", "skipped, as not enabled (row 4)")


def test_a_table_that_is_not_understood_has_a_reading_and_every_choice_works(importer):
    with pytest.raises(TableError) as refusal:
        importer.read("Zlecenie;Gięcie\nA;1")
    reading = refusal.value.reading
    assert [(one.header, one.cells) for one in reading.columns] == [("Zlecenie", ("A",)), ("Gięcie", ("1",))]
    meanings = [name + unit for name, units in reading.choices.items() for unit in ("", *(f" ({u})" for u in units))]
    columns = ", ".join(f"c{number}: {meaning}" for number, meaning in enumerate(meanings))
    assert importer.jobs("Order,Welding (s)\nA,1", f"columns: {{{columns}}}")


def test_words_below_a_work_centres_name_are_one_fault(importer):
    table = "Order,Welding (min),Bending,Welding done\nA,5,left,1\nB,5,right,0\nC,5,both,0"
    assert "names a work centre, but holds words" in importer.fault(table)
    assert "holds words" in importer.faults(table.replace("Welding (min)", "Bending"))[0]
