import contextlib
import json
from datetime import UTC, datetime

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop_tables import TableError, read_table, shop_template
from tests.tables.files import SAMPLE_PROBLEM, SAMPLE_SHOP, SAMPLES, SHOP, Importer

JOBS = "Order,Welding (s)\nA,1"


def test_the_sample_shop_means_the_same_in_yaml(importer):
    shop = yaml.safe_dump(json.loads(SAMPLE_SHOP.read_text()))
    assert importer.problem(SAMPLES / "jobs-wide.csv", shop=shop) == SAMPLE_PROBLEM
    assert importer.problem(SAMPLES / "jobs-wide.csv", shop=shop.encode("utf-16")) == SAMPLE_PROBLEM


def test_values_mean_what_their_fields_need(importer):
    shop = """
start_time: 2027-01-04 6:00
sheetTypes:
  - &sheet {id: 00123, lengthMm: 3 m, widthMm: 01500, material: 1.4310, stock: 010}
  - {<<: *sheet, id: no, material: 1e3}
workCenters:
  - {id: welding, mode: job, setupDuration: 1.5 min, machines: [on, {id: 1_000, calendarId: 2027-01-01}]}
calendars:
  - id: 2027-01-01
    timeZone: Europe/Amsterdam
    shifts: [{days: [mon, Tuesday], start: 8:00, end: 16:30}]
    closures: [{startTime: 2027-12-24, endTime: 2027-12-26}]
"""
    problem = importer.problem(JOBS, shop=shop)
    size = {"lengthMm": 3000, "widthMm": 1500, "stock": 10}
    assert problem["startTime"] == "2027-01-04T05:00:00Z"
    assert problem["sheetTypes"] == [
        {"id": "00123", "material": "1.4310", **size},
        {"id": "no", "material": "1e3", **size},
    ]
    assert problem["workCenters"][0]["machines"] == [{"id": "on"}, {"id": "1_000", "calendarId": "2027-01-01"}]
    assert problem["workCenters"][0]["setupDuration"] == "90s"
    assert problem["calendars"][0]["shifts"] == [{"days": ["MONDAY", "TUESDAY"], "start": "08:00", "end": "16:30"}]
    assert problem["calendars"][0]["closures"] == [
        {"startTime": "2027-12-23T23:00:00Z", "endTime": "2027-12-26T23:00:00Z"}
    ]


def test_every_fault_comes_at_once_with_its_line(importer):
    shop = """\
sheetTypes:
  - id: full
    lenghtMm: 3000
    widthMm: 1500
    widthMm: 1250
workCenters:
  - id: welding
    setupDuration: 4
    mode: shet
import:
  timeZone: Europe/Amsterdan
  dateOrdr: day-first
  units: {length: yard}
  columns:
    Promised: Dew
  workCenters: {Big laser: lazer}
  timeZone: UTC
"""
    causes = {
        3: 'did you mean "lengthMm"?',
        5: "is given twice",
        8: "needs a unit",
        9: "WORK_CENTER_MODE_SHEET",
        11: 'did you mean "Europe/Amsterdam"?',
        12: 'did you mean "dateOrder"?',
        13: "mm, cm, m, inch or ft",
        15: "must be a known header",
        16: "no work centre or machine",
    }
    faults = importer.faults(JOBS, shop=shop.removesuffix("  timeZone: UTC\n"))
    for fault, (line, cause) in zip(faults, causes.items(), strict=True):
        assert fault.startswith(f"shop.yaml, line {line}: ")
        assert cause in fault
    assert "shop.yaml, line 17: import.timeZone: is given twice" in importer.faults(JOBS, shop=shop)


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("shop.yaml", "nesting:\n   gapMm: 1\n\tmode: area", "line 3: this is not valid YAML: it allows no tabs"),
        ("shop.yaml", "sheetTypes: [a,\nb: c: d", "line 2: this is not valid YAML"),
        ("shop.yaml", "a: 1\n---\nb: 2", "line 2: this is not valid YAML"),
        ("shop.yaml", "\nfixed: &a [*a]", "line 2: is nested too deeply, or an alias refers to itself"),
        ("shop.yaml", "[" * 600, "is nested too deeply"),
        ("shop.yaml", "- a", "must hold names with their values"),
        ("shop.yaml", "startTime: !!python/object/apply:os.getcwd []", "line 1: startTime: must be a time"),
        ("shop.json", '{\n"nesting": {},\n}', "line 3: this is not valid JSON at column 1: it allows no comma"),
        ("shop.json", '{\n\t"nesting": {\n\t\t"gab": 1}}', "line 3: nesting.gab: there is no such field"),
        ("shop.csv", JOBS, "the shop file must be YAML or JSON"),
    ],
    ids=range(10),
)
def test_what_is_no_shop_says_where(importer, name, text, fault):
    assert fault in importer.fault(JOBS, shop=importer.write(name, text))


def test_aliases_cannot_grow_without_bound(importer):
    lines = ["a0: &a0 [x, x]", *(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]" for n in range(1, 12))]
    assert "with its aliases written out, it passes the limit" in importer.fault(JOBS, shop="\n".join(lines))


def test_without_a_start_the_plan_starts_now(importer):
    files = importer.write("jobs", JOBS), importer.write("shop.yaml", SHOP.partition("\n")[2])
    before = datetime.now(UTC).replace(second=0, microsecond=0)
    assert before <= read_table(*files).problem.start_time.ToDatetime(UTC) <= datetime.now(UTC)
    imported = read_table(*files, now=datetime(2027, 1, 4, tzinfo=UTC))
    assert imported.problem.start_time.ToJsonString() == "2027-01-04T00:00:00Z"
    assert imported.notes == ["the shop file has no startTime, so the plan starts at 2027-01-04 00:00 UTC"]


def test_every_setting_that_the_template_offers_works(importer):
    lines = shop_template().splitlines()
    offered = [
        line.replace("# ", "", 1) if line.lstrip().startswith("# ") and line[0] == " " else line for line in lines
    ]
    problem = importer.problem("Order,Promised,Press brake\nA,03/04/2027,5", shop="\n".join(offered))
    assert problem["jobs"][0]["dueTime"] == "2027-04-03T21:59:59Z"
    assert problem["jobs"][0]["operations"] == [{"workCenterId": "bending", "duration": "300s"}]
    assert problem["sheetTypes"][1]["material"] == "1.4301"


KEYS = (
    "startTime sheetTypes workCenters calendars import id machines shifts days mode timeZone units columns stock fixed"
)
TREES = st.recursive(
    st.none() | st.sampled_from(["", "1", "-1", "a", "4 min", "2027-01-04", "9999-12-31", "1e999", "\ud800"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(KEYS.split()), inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=150)
@given(
    st.sampled_from(KEYS.split()[:5]), st.booleans(), st.dictionaries(st.sampled_from(KEYS.split()), TREES, max_size=3)
)
def test_any_tree_gives_a_problem_or_faults(tmp_path, key, is_list, tree):
    importer = Importer(tmp_path)
    shop = {"workCenters": [{"id": "welding"}], key: [tree] if is_list else tree}
    with contextlib.suppress(TableError):
        assert importer.read(JOBS, shop=importer.write("shop.json", json.dumps(shop))).problem.jobs


TIDY = """\
sheetTypes: [{id: 3000 x 1500, lengthMm: 3000, widthMm: 1500, usableFraction: 0.85}]
workCenters: [{id: welding, setupDuration: 2700s, machines: [{id: w1, calendarId: days}, {id: w2}]}]
calendars: [{id: days, timeZone: Europe/Paris, shifts: [{days: [Mon, Tue, Wed], start: "08:00", end: "16:30"}]}]
startTime: 2027-01-04T05:00:00Z
"""


@pytest.mark.parametrize(
    ("tidy", "typed"),
    [
        ("workCenters", "Work Centres"),
        ("sheetTypes: [", "```yaml\nsheetTypes:\n\t["),
        ("calendarId: days", "calendar: Days"),
        ("Europe/Paris", "europe/paris"),
        ("2700s", "45 min"),
        ("0.85", "85%"),
        ("lengthMm: 3000, widthMm: 1500", "size: 3000 x 1500"),
        ("lengthMm: 3000, widthMm: 1500", "Size: 3×1.5 m"),
        ("lengthMm: 3000, widthMm: 1500", "length: 300 cm, width: 1500mm"),
        ("[Mon, Tue, Wed]", "Mon-Wed"),
        ("[Mon, Tue, Wed]", "[monday to Tuesday, Mi]"),
        ('"08:00", end: "16:30"', "8am, end: 4.30 PM"),
        ('start: "08:00", end: "16:30"', "hours: 8:00 - 16:30"),
        ('[{days: [Mon, Tue, Wed], start: "08:00", end: "16:30"}]', "Mo-Mi 8:00-16:30"),
        ("startTime", "nesting:\nImport:\n  columns:\nStartTime"),
    ],
)
def test_what_a_person_types_is_forgiven(importer, tidy, typed):
    assert importer.problem(JOBS, shop=TIDY.replace(tidy, typed)) == importer.problem(JOBS, shop=TIDY)


@pytest.mark.parametrize("value", ["2700s", "days}", "0.85", "2027-01-04T05:00:00Z"])
def test_an_empty_value_is_a_fault(importer, value):
    shop = TIDY.replace(f": {value}", ": " + "}" * value.count("}"))
    assert "has no value; give it one" in importer.fault(JOBS, shop=shop)


def test_a_tab_among_spaces_is_read_if_it_has_one_meaning(importer):
    assert importer.problem(JOBS, shop=SHOP.replace("  - {id: bend", "\t- {id: bend")) == importer.problem(JOBS)
    shop = "workCenters:\n  - id: welding\n    machines:\n    - id: w1\n\t- id: w2\n"  # a machine, or a work centre
    assert "it allows no tabs here" in importer.fault(JOBS, shop=shop)
