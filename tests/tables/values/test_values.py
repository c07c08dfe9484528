"""Single cells: numbers, units, dates and texts."""

from datetime import date, datetime, time, timedelta

import pytest

from tests.tables.files import SHOP, as_csv, as_workbook

CALENDAR = "{id: %s, timeZone: %s, shifts: [{days: [Mon], start: 06:00, end: 14:00}]}"
AMSTERDAM, CHICAGO = CALENDAR % ("a", "Europe/Amsterdam"), CALENDAR % ("b", "America/Chicago")


def table(header, *cells, separator=";"):
    return as_csv([["Order", header, "Bending (s)"], *([f"J{n}", cell, 1] for n, cell in enumerate(cells))], separator)


@pytest.mark.parametrize(
    ("header", "cell", "millimetres"),
    [
        ("Length", "795", 795),
        ("Length (mm)", "795 mm", 795),
        ("Length (mm)", "1,2 m", 1200),
        ("length_cm", "79.5", 795),
        ("Length (inch)", "12", 304.8),
        ('Length (")', "12 1/2", 317.5),
        ("Length in", "3/16", 4.7625),
        ("Length", "4' 6\"", 1371.6),
        ("Length", "1½ in", 38.1),
        ("partLengthMm", "1 234,5", 1234.5),
        ("Length", "1'234.5", 1234.5),
        ("Length", "1.234,5", 1234.5),
        ("Length", "1,234.5", 1234.5),
        ("Length", "0,125", 0.125),
        ("Length", "7,95E+02", 795),
    ],
)
def test_lengths(importer, header, cell, millimetres):
    assert importer.jobs(table(header, cell))[0]["partLengthMm"] == millimetres


@pytest.mark.parametrize(
    ("header", "cell", "seconds"),
    [
        ("Welding (s)", "90.2", 91),
        ("Welding (min)", "0.1", 6),
        ("Welding (min)", "1.1667", 70),
        ("Welding hours", "1,5", 5400),
        ("Welding (min)", "1:30", 90),
        ("Welding (h:mm)", "1:30", 5400),
        ("Welding", "1:30:05", 5405),
        ("Welding", "1 h 30 min", 5400),
        ("Welding", "1h30m", 5400),
        ("Time welding (min)", "90 s", 90),
    ],
)
def test_durations(importer, header, cell, seconds):
    assert importer.jobs(table(header, cell))[0]["operations"][0]["duration"] == f"{seconds}s"


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        *(
            ("Length", cell, "is not a length")
            for cell in ("nan", "1/2", "12 kg", "100x200", "1.2.3", "10-12", "1,2,3")
        ),
        ("Length", "12 5", "is not a length"),
        ("Length", "-4", "must not be negative"),
        ("Length", "1e99", "too large"),
        ("Length", "#REF!", "spreadsheet error"),
        ("Qty", "2.5", "whole number"),
        ("Qty", "0", "whole number"),
        ("Welding (min)", "5 min 10 min", "is not a time"),
        *(("Due", cell, "is not a date") for cell in ("2027-02-30", "soon", "4/1", "12", "2027-01-04 25:00")),
        ("Splittable", "maybe", "yes or no"),
    ],
)
def test_what_is_no_value_is_refused_in_its_cell(importer, header, cell, cause):
    fault = importer.fault(table(header, cell))
    assert fault.startswith(f"jobs.csv, row 2, column B ({header}): ")
    assert cause in fault


def test_a_thousands_mark_is_settled_by_other_numbers_or_the_setting(importer):
    def length(*arguments):
        return importer.jobs(*arguments)[0]["partLengthMm"]

    assert "may be 1.25 or 1250" in importer.fault(table("Length", "1.250", "2.500"))
    assert "`decimalMark: comma`" in importer.fault(table("Length", "1,250", separator=","))
    assert length(table("Length", "1.250", "7,5")) == 1250
    assert length(table("Length", "1.250", "7.5")) == 1.25
    assert length(table("Length", "1.250"), "decimalMark: comma") == 1250
    assert length(table("Length", "1.250", separator=",")) == 1.25


def test_a_time_without_a_unit_needs_the_setting(importer):
    assert "`units: {duration: min}`" in importer.fault(table("Welding", "5", "6"))
    assert importer.jobs(table("Welding", "5"), "units: {duration: h}")[0]["operations"][0]["duration"] == "18000s"


@pytest.mark.parametrize(
    ("header", "cell", "instant"),
    [
        ("Due", "2027-01-04", "2027-01-04T22:59:59Z"),
        ("Due", "2027-07-04", "2027-07-04T21:59:59Z"),
        ("Due", "46391", "2027-01-04T22:59:59Z"),
        ("Due", "46391,5", "2027-01-04T11:00:00Z"),
        ("Due", "20270104", "2027-01-04T22:59:59Z"),
        ("Due", "03.04.2027", "2027-04-03T21:59:59Z"),
        ("Due", "4. März 2027", "2027-03-04T22:59:59Z"),
        ("Due", "Apr 4th, 2027 12:30 AM", "2027-04-03T22:30:00Z"),
        ("Due", "2027-01-04 00:00", "2027-01-03T23:00:00Z"),
        ("Due", "2027-01-04 24:00", "2027-01-04T23:00:00Z"),
        ("Due", "2027-01-04T08:00:00.9-05:00", "2027-01-04T13:00:00Z"),
        ("Due (UTC)", "2027-01-04 08:00", "2027-01-04T08:00:00Z"),
        ("Due (America/Chicago)", "2027-01-04 08:00", "2027-01-04T14:00:00Z"),
        ("Due (mm/dd/yyyy)", "03/04/2027", "2027-03-04T22:59:59Z"),
        ("Release", "2027-01-04", "2027-01-03T23:00:00Z"),
        ("Release", "2027-01-04T08:00:00.1Z", "2027-01-04T08:00:01Z"),
    ],
)
def test_dates_in_amsterdam(importer, header, cell, instant):
    (job,) = importer.jobs(table(header, cell), "timeZone: Europe/Amsterdam")
    assert job["releaseTime" if header == "Release" else "dueTime"] == instant


def test_the_order_of_day_and_month_is_settled_by_other_dates_or_the_setting(importer):
    def due(*arguments):
        return importer.jobs(*arguments)[0]["dueTime"][:10]

    assert importer.fault(table("Due", "03/04/2027", "05/04/2027")) == (
        'jobs.csv, row 2, column B (Due): "03/04/2027" may be 3 April or 4 March, and the other dates do not settle '
        "it; set `dateOrder: day-first` in the shop file's import section, or `month-first`"
    )
    assert due(table("Due", "03/04/2027", "13/04/2027")) == "2027-04-03"
    assert due(table("Due", "03/04/2027", "04/13/2027")) == "2027-03-04"
    assert due("Order,Due,Release,Welding (s)\nA,03/04/2027,30/03/2027,1") == "2027-04-03"
    assert due(table("Due", "03/04/2027"), "dateOrder: month-first") == "2027-03-04"
    assert due(table("Due", "27/04/03"), "dateOrder: year-first") == "2027-04-03"
    assert "others the month" in importer.fault(table("Due", "13/04/2027", "04/13/2027"))
    assert "row 3" in importer.fault(table("Due", "13/04/2027", "04/13/2027"), "dateOrder: day-first")


def test_the_zone_is_the_settings_else_the_calendars_else_utc(importer):
    def due(*arguments, **more):
        return importer.jobs(table("Due", "2027-01-04 12:00"), *arguments, **more)[0]["dueTime"][11:16]

    one, two = f"{SHOP}calendars: [{AMSTERDAM}]\n", f"{SHOP}calendars: [{AMSTERDAM}, {CHICAGO}]\n"
    assert (due(), due(shop=one), due("timeZone: Asia/Tokyo", shop=two)) == ("12:00", "11:00", "03:00")
    assert "`timeZone: Europe/Amsterdam`" in importer.fault(table("Due", "2027-01-04 12:00"), shop=two)
    assert importer.jobs(table("Due (UTC)", "2027-01-04 12:00"), shop=two)


def test_a_time_that_the_clocks_skip_is_noted(importer):
    assert "clocks change" in importer.notes(table("Due", "2027-03-28 02:30"), "timeZone: Europe/Amsterdam")


def test_what_looks_like_a_number_stays_text(importer):
    jobs = importer.jobs('Order,Material,Welding (s)\n00123,1.4301,1\n="00124",1.4310,1\n=SUM(A1),1e3,1')
    assert [(job["id"], job["material"]) for job in jobs] == [
        ("00123", "1.4301"),
        ("00124", "1.4310"),
        ("=SUM(A1)", "1e3"),
    ]


def test_a_workbooks_numbers_are_read_as_they_are_shown(importer):
    def pad(sheet):
        sheet["A2"].number_format, sheet["B3"].number_format = "00000", "0.0000"

    rows = [
        ["Order", "Material", "Due", "Welding"],
        [123, 1.4301, date(2027, 1, 4), time(0, 1, 30)],
        [100200300400, 1.457, datetime(2027, 1, 4), "5 s"],
    ]
    assert [
        (j["id"], j["material"], j["dueTime"], j["operations"][0]["duration"])
        for j in importer.jobs(as_workbook(rows, pad))
    ] == [
        ("00123", "1.4301", "2027-01-04T23:59:59Z", "90s"),
        ("100200300400", "1.4570", "2027-01-04T00:00:00Z", "5s"),
    ]


def test_a_value_that_the_spreadsheet_made_a_date_is_refused(importer):
    rows = [["Order", "Material", "Thickness", "Welding (s)"], ["A", date(4301, 1, 1), date(2027, 5, 1), 1]]
    faults = importer.faults(as_workbook(rows))
    assert [fault.partition(": holds a date")[0] for fault in faults] == [
        'jobs.xlsx, sheet "Orders", row 2, column B (Material)',
        'jobs.xlsx, sheet "Orders", row 2, column C (Thickness)',
    ]


def test_one_material_has_one_spelling(importer):
    shop = SHOP.replace("widthMm: 1500", "widthMm: 1500, material: 1.4310")
    imported = importer.read(table("Material", "s355", "S355", "S 355", "S355", "1,431", "S235"), shop=shop)
    assert [job.material for job in imported.problem.jobs] == [*["S355"] * 4, "1.4310", "S235"]
    assert any('"s355" is read as "S355"' in note for note in imported.notes)


@pytest.mark.parametrize("mark", ".,")
def test_the_other_sides_settle_a_thousands_mark(importer, mark):
    table = f"Label;Length;Width\nA;1{mark}200;600\nB;795;40"
    assert importer.jobs(table)[0]["partLengthMm"] == 1200
    for doubtful in (table.replace("795", "1795"), table.replace(f";1{mark}", f";12{mark}")):
        assert "no other number settles it" in importer.fault(doubtful)


def test_a_grain_may_have_a_remark_or_not_apply(importer):
    jobs = importer.jobs("Label,W x H,Grain\nA,600 x 400,along length (up the door)\nB,300 x 200,n/a")
    assert [job.get("grainLocked", False) for job in jobs] == [True, False]


def test_a_workbooks_times_are_those_of_its_text_also_when_the_clocks_change(importer):
    starts = (datetime(2027, 3, 27), datetime(2027, 10, 30))
    times = [start + timedelta(seconds=4001 * step) for start in starts for step in range(70)]
    rows = [["Order", "Due", "Welding (s)"], *([f"J{at}", time, 1] for at, time in enumerate(times))]
    zone = "timeZone: Europe/Amsterdam"
    assert importer.jobs(as_workbook(rows), zone) == importer.jobs(as_csv(rows), zone)
