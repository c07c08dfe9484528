import codecs
import json
import random

import pytest
from google.protobuf.json_format import MessageToDict
from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop.v1 import problem_pb2, run_pb2, scheduler_pb2
from sheetshop_client import InvalidInputError, read_problem
from sheetshop_client.json_text import to_json
from tests.shops import center, job, message, operation, plants, shop

PROBLEM = shop([center("Fräse")], [job("Öl-1", operation("Fräse", 5), quantity=2)])
TEXT = json.dumps(PROBLEM, ensure_ascii=False, indent=1)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "problem.json"

    def write_and_read(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_problem(path)

    return write_and_read


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-32"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("workCenterId", "work_center_id"),
        TEXT.replace('"quantity": 2', '"quantity": "2", "dueTime": null'),
        TEXT.replace("05:00:00Z", "06:00:00+01:00"),
    ],
    ids=range(9),
)
def test_a_file_saved_another_way_means_the_same(read, content):
    assert read(content) == message(PROBLEM)


@given(plants())
@settings(max_examples=30)
def test_it_reads_what_protobuf_reads(read, problem):
    assert read(json.dumps(problem)) == message(problem)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("[]", "must be an object in { }, not a list"),
        ("[" * 100_000, "nested too deeply"),
        (TEXT[:-20], "the file ends in the middle"),
        ('{\n"jobs": [],\n}', "line 3, column 1: JSON allows no comma before }"),
        ("{\n// note\n}", "line 2, column 1: JSON allows no comments"),
        ("{“jobs”: []}", "straight double quotes"),
        (TEXT.encode("cp1252"), "line 12: the text is not valid UTF-8; save the file as UTF-8"),
        (
            TEXT.replace("quantity", "quantiy"),
            'jobs[0].quantiy (Öl-1): there is no such field; did you mean "quantity"?',
        ),
        (TEXT.replace('"quantity": 2', '"quantity": 2, "quantity": 3'), "jobs[0].quantity (Öl-1): is given twice"),
        (TEXT.replace('"quantity": 2', '"quantity": 2.5'), "must be a whole number up to 2,147,483,647, not 2.5"),
        (TEXT.replace('"quantity": 2', '"weight": true'), "must be a number, not true"),
        (TEXT.replace('"quantity": 2', '"material": 1.4301'), "must be text in quotes, not 1.4301"),
        (TEXT.replace('"quantity": 2', '"material": "\\ud800"'), "jobs[0].material (Öl-1): must be text"),
        (TEXT.replace('"5s"', "5"), "operations[0].duration (Öl-1): must be a number of seconds in quotes with an s"),
        (TEXT.replace('"5s"', '"5 min"'), 'such as "90s", not "5 min"'),
        (TEXT.replace("05:00:00Z", "05:00:00"), "startTime: must be a time with its zone"),
        (TEXT.replace("WORK_CENTER_MODE_JOB", "JOB"), "must be one of WORK_CENTER_MODE_JOB, WORK_CENTER_MODE_SHEET"),
        ('{"jobs": {}}', "jobs: must be a list in [ ], not an object"),
        ('{"startTime": "2027-02-30T06:00:00Z"}', "startTime: must be a time with its zone"),
        ('{"jobs": [{"quantity": 2147483648}]}', "must be a whole number up to"),
        ('{"jobs": [{"weight": 1e999}]}', "must be a number"),
        ('{"fixed": {"tasks": [{"jobId": "A", "sheetId": "S"}]}}', "sheetId: cannot be given with jobId"),
    ],
    ids=range(23),
)
def test_a_broken_file_gets_its_place_and_cause(read, content, cause):
    with pytest.raises(InvalidInputError) as caught:
        read(content)
    assert cause in str(caught.value)


@pytest.mark.parametrize("start", ["2027-03-28T02:30:00-09:30", "1969-12-31T23:59:59Z", "2027-01-04T06:00:00.5Z"])
@pytest.mark.parametrize("length", ["0s", "007s", "-3s", "1.5s", "12345678901s"])
def test_times_are_read_as_protobuf_reads_them(read, start, length):
    problem = {"startTime": start, "workCenters": [{"setupDuration": length}]}
    assert read(json.dumps(problem)) == message(problem)


def test_all_faults_of_a_file_come_at_once(read):
    with pytest.raises(InvalidInputError) as caught:
        read('{"start": 1, "jobs": [{"id": 4}, null]}')
    assert [fault.field for fault in caught.value.faults] == ["start", "jobs[0].id", "jobs[1]"]


names = st.sampled_from(["jobs", "operations", "machineDurations", "duration", "dueTime", "weight", "mode", "id"])
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.sampled_from(["1e999s", "nans", "-s"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(names, inner, max_size=3),
    max_leaves=5,
)


@given(st.dictionaries(names, values), st.dictionaries(names, values))
@settings(max_examples=200)
def test_any_json_is_read_or_refused_and_never_crashes(read, odd_job, odd_operation):
    with pytest.raises(InvalidInputError, match="there is no such field"):
        read(json.dumps({"jobs": [odd_job, {"operations": [odd_operation]}], "workCenters": [odd_job], "odd": 1}))


SAMPLES = {  # by protobuf's type
    1: [0.0, -1.5, 1e300, 1 / 3, float("inf"), -float("inf"), float("nan")],
    3: [0, -(2**62)],
    5: [0, -7, 2**31 - 1],
    8: [False, True],
    9: ["", 'a"\\\n\0', "板😀"],
    13: [0, 2**32 - 1],
    14: [0, 1, 99],
}


def fill_at_random(one, chance):
    if one.DESCRIPTOR.file.package == "google.protobuf":
        one.seconds, one.nanos = chance.choice([(0, 0), (-62135596800, 0), (253402300799, 0), (1799038861, 5000)])
        return
    one.SetInParent()
    for field in (field for field in one.DESCRIPTOR.fields if chance.random() < 0.7):
        value = getattr(one, field.name)
        for number in range(chance.randrange(3) if field.is_repeated else 1):
            if field.message_type and field.message_type.GetOptions().map_entry:
                if isinstance(value[key := SAMPLES[9][number]], str):
                    value[key] = chance.choice(SAMPLES[9])
                else:
                    fill_at_random(value[key], chance)
            elif field.message_type:
                fill_at_random(value.add() if field.is_repeated else value, chance)
            elif field.is_repeated:
                value.append(chance.choice(SAMPLES[field.type]))
            else:
                setattr(one, field.name, chance.choice(SAMPLES[field.type]))


def test_every_message_is_written_as_protobuf_writes_it():
    chance = random.Random(1)
    for module in (problem_pb2, run_pb2, scheduler_pb2):
        for name in list(module.DESCRIPTOR.message_types_by_name) * 10:
            fill_at_random(one := getattr(module, name)(), chance)
            assert json.loads(to_json(one)) == MessageToDict(one, always_print_fields_with_no_presence=True)
