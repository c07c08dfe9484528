"""A list that is too long is refused before it is read, and no other is."""

import json
from collections import Counter

import pytest
from google.protobuf.json_format import MessageToJson
from hypothesis import given, settings
from hypothesis import strategies as st

from sheetshop.v1.scheduler_pb2 import SolveRequest
from sheetshop_service.admission import census, reading
from sheetshop_service.admission.census import binary, lists, text
from sheetshop_service.errors import BadRequestError, OversizeError
from tests.costly_requests import flood, framed, json_flood, limited_lists
from tests.shops import message, plants

REQUEST = SolveRequest.DESCRIPTOR
SHORT_LISTS = [(path, limit) for path, limit in limited_lists() if limit <= 500_000]


@pytest.mark.parametrize(("check", "made"), [(binary.check, flood), (text.check, json_flood)])
def test_each_list_may_be_as_long_as_its_limit_and_no_longer(check, made):
    assert len(SHORT_LISTS) > 25
    for path, limit in SHORT_LISTS:
        check(made(*path, count=limit), REQUEST)
        with pytest.raises(OversizeError, match=f"there are more .* than the limit of {limit:,}$") as caught:
            check(made(*path, count=limit + 1), REQUEST)
        assert caught.value.faults[0].field.lower() == ".".join(path).replace("_", "").removeprefix("problem.")


def test_the_limits_name_fields_that_exist():
    for name in lists.IN_ALL | lists.IN_ONE:
        assert REQUEST.file.pool.FindFieldByName(f"sheetshop.v1.{name}").is_repeated


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_entries_count_over_all_their_lists_by_either_name(encoding):
    jobs = [{name: ["a"] * 251} for name in ("afterJobIds", "after_job_ids") * 1_000]
    with pytest.raises(OversizeError, match=r"^jobs\.afterJobIds: there are more links between jobs"):
        census.check_json(json.dumps({"problem": {"jobs": jobs}}, indent=1).encode(encoding), REQUEST)


def lengths(one, path=""):
    """Of its lists, by path."""
    for field, value in one.ListFields():
        if field.is_repeated:
            yield path + field.json_name, len(value)
        if field.message_type and not field.message_type.GetOptions().map_entry:
            for entry in value if field.is_repeated else [value]:
                yield from lengths(entry, f"{path}{field.json_name}.")


@settings(max_examples=40)
@given(plants(), st.text('\\"[]{},: a板'), st.integers(16, 400), st.sampled_from([None, 1]))
def test_the_counts_are_right_wherever_a_piece_ends_and_whatever_a_text_holds(problem, label, piece, indent):
    request = SolveRequest(problem=message(problem))
    for job in request.problem.jobs:
        job.labels.update({"jobs": label, f"{label}operations": '"operations": [1, 2]'})
    whole, with_commas, found = Counter(), Counter(), {}
    for path, length in lengths(request):
        whole[path] += length
        with_commas[path] += length * (length > 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            lists.Counted, "check", lambda one, path, count, _: found.update({path + one.field.json_name: count})
        )
        patch.setattr(binary, "PIECE_BYTES", piece)
        patch.setattr(text, "PIECE_BYTES", piece)
        binary.check(request.SerializeToString(), REQUEST)
        assert {path: count for path, count in found.items() if path in whole} == whole
        found.clear()
        text.check(MessageToJson(request, indent=indent).encode(), REQUEST)
        assert +Counter(found) == +with_commas


@given(st.binary(max_size=40) | st.text('{}[],:"\\ 1').map(str.encode), st.booleans(), st.integers(0, 3))
def test_any_bytes_are_read_or_refused_as_bad_input(body, is_json, depth):
    for _ in range(depth):
        body = b'{"problem": {"jobs": [%s' % body if is_json else framed(1, body)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(census, "HARMLESS_BYTES", 0)
        try:
            assert isinstance(reading.read(SolveRequest, body, is_json), SolveRequest)
        except BadRequestError as error:
            assert error.faults[0].description  # noqa: PT017
