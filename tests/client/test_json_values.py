"""The one reader of JSON, against protobuf's own where that is right."""

import json

import pytest
from google.protobuf import json_format
from google.protobuf.duration_pb2 import Duration
from google.protobuf.timestamp_pb2 import Timestamp
from hypothesis import given
from hypothesis import strategies as st

from sheetshop import json_values
from sheetshop.json_fields import fill
from sheetshop.json_syntax import parse
from sheetshop.v1.problem_pb2 import Job, Problem
from sheetshop.v1.schedule_pb2 import Schedule
from tests.shops import message, plants


def read(value, kind=Job):
    faults = fill(filled := kind(), parse(json.dumps(value)))
    return [fault.field for fault in faults] or filled


@given(plants(4), st.booleans())
def test_what_protobuf_writes_is_read_back(problem, proto_names):
    problem["jobs"][0]["labels"] = {"customer": "板", "": ""}
    written = json_format.MessageToDict(
        message(problem), preserving_proto_field_name=proto_names, use_integers_for_enums=proto_names
    )
    assert read(written, Problem) == message(problem)


@given(st.integers(-62_135_596_800 * 10**9, 253_402_300_800 * 10**9 - 1))
def test_any_time_and_duration_is_read_to_the_nanosecond(nanoseconds):
    for value, reader in ((Timestamp(), json_values.timestamp), (Duration(), json_values.duration)):
        value.FromNanoseconds(nanoseconds)
        assert reader(value.ToJsonString()) == (value.seconds, value.nanos)


@pytest.mark.parametrize(
    ("field", "values"),
    [
        ("quantity", ["1_5", " 1", "\uff11", "", "0x10", 1.5, "1.5", True, 2**31, "1e9999", "NaN", [], {}]),
        ("weight", ["1_5", "1 ", "nan", "inf", "1e999", 10**400, float("nan"), False, []]),
        (
            "dueTime",
            [
                "2027-01-04T06:00:00+25:99",
                "2027-01-04T06:00:00+1_0:00",
                "2027-02-30T06:00:00Z",
                "2027-01-04T06:00:00.1e3Z",
                "0001-01-01T00:00:00+01:00",
                5,
            ],
        ),
        ("material", [5, True, "\ud800"]),
        ("splittable", [1, "true"]),
    ],
)
def test_what_the_mapping_does_not_allow_is_refused(field, values):
    assert [value for value in values if read({field: value}) != [field]] == []


@pytest.mark.parametrize("text", ["1.0E7s", "1e3s", "1_5s", "1.5_0s", " 5s", "5", "s", "1.-5s", "315576000001s", 5])
def test_a_duration_is_plain_seconds(text):
    assert read({"operations": [{"duration": text}]}) == ["operations[0].duration"]


def test_what_the_mapping_allows_is_read():
    read_job = read(
        {"quantity": "1e2", "weight": "-Infinity", "dueTime": "1970-01-01T00:00:00.5-00:30", "material": None}
    )
    assert read_job == Job(quantity=100, weight=-float("inf"), due_time={"seconds": 1800, "nanos": 5 * 10**8})
    assert read({"nextSheetNumber": str(2**63 - 1)}, Schedule).next_sheet_number == 2**63 - 1
    assert read({"labels": {"a": 1}, "afterJobIds": [None]}) == ['labels["a"]', "afterJobIds[0]"]
