"""Releases, as callers see them."""

import grpc
import pytest

from make_shop import stamp
from sheetshop.v1 import scheduler_pb2 as calls
from sheetshop_client import Client, InvalidInputError
from tests.client.three_jobs import CENTERS, PROBLEM, A, B, C
from tests.servers import Server, eventually
from tests.service.runs.test_basis import QUICK, RUSH, basis
from tests.service.runs.test_durable_runs import code_of
from tests.service.transport.test_http import post, stream
from tests.shops import job, message, operation, shop

Code = grpc.StatusCode


def solved(client, jobs=(A, B, C), given=None):
    return client.solve(message(shop(CENTERS, list(jobs))), QUICK, basis=given)


def test_revisions_count_from_one_and_a_stale_planner_is_stopped(client):
    one, other = solved(client), solved(client, [A, B])
    assert client.list_releases("counted") == []
    assert code_of(client.release_schedule, "counted", one.run.id, "1", expected_revision=1) is Code.ABORTED
    first = client.release_schedule("counted", one.run.id, "1")
    assert (first.revision, first.run_id, first.metrics) == (1, one.run.id, one.schedules[0].metrics)
    assert first.create_time.seconds >= one.run.create_time.seconds
    assert code_of(client.release_schedule, "counted", other.run.id, "1") is Code.ABORTED
    assert code_of(client.delete_run, one.run.id) is Code.FAILED_PRECONDITION
    second = client.release_schedule("counted", other.run.id, "1", expected_revision=1)
    assert client.release_schedule("counted", one.run.id, "1") == first
    assert client.list_releases("counted") == [second, first]
    client.delete_run(one.run.id)
    first.run_deleted = True
    assert client.list_releases("counted") == [second, first]
    assert client.release_schedule("counted", one.run.id, "1") == first


def test_the_history_comes_in_pages(server, client):
    run = solved(client).run
    for revision in range(5):
        client.release_schedule("paged", run.id, "1", expected_revision=revision)
    request, pages = calls.ListReleasesRequest(shop_id="paged", page_size=2), []
    for _ in range(3):
        reply = server.stub.ListReleases(request)
        pages.append([one.revision for one in reply.releases])
        request.page_token = reply.next_page_token
    assert (pages, request.page_token) == ([[5, 4], [3, 2], [1]], "")
    assert [one.revision for one in client.list_releases("paged", limit=1)] == [5]


def test_a_schedule_that_breaks_a_rule_is_released_only_knowingly(client):
    late = solved(client, [A, B, C | {"deadlineTime": stamp(160)}], basis())
    assert code_of(client.release_schedule, "broken", late.run.id, "kept") is Code.FAILED_PRECONDITION
    assert client.release_schedule("broken", late.run.id, "kept", allow_violations=True).violation_count == 1


@pytest.mark.parametrize(
    ("arguments", "field"),
    [(("", "r", "1"), "shopId"), (("x" * 201, "r", "1"), "shopId"), (("a", "r", ""), "scheduleId")],
)
def test_a_release_needs_its_names(client, arguments, field):
    with pytest.raises(InvalidInputError) as caught:
        client.release_schedule(*arguments)
    assert [fault.field for fault in caught.value.faults] == [field]


def test_no_basis_of_a_shop_gives_out_a_sheet_id_again(client):
    def ids(schedule):
        return {int(sheet.id[1:]) for sheet in schedule.sheets}

    jobs = [job(f"own-{n}", operation("laser", 100), share=1) for n in range(3)]
    first = solved(client, jobs)
    client.release_schedule("ids", first.run.id, "1")
    unreleased = solved(client, [job("own-x", operation("brake", 1))], basis(0, shopId="ids"))
    second = solved(client, [*jobs, RUSH], basis(0, shopId="ids"))
    (spent,) = ids(second.kept) - {1, 2, 3}
    client.release_schedule("ids", second.run.id, "kept", expected_revision=1)
    back = client.release_schedule("ids", first.run.id, "1", expected_revision=2)
    assert (back.next_sheet_number, back.reused_sheet_count) == (second.kept.next_sheet_number, 0)
    whole = basis(0)
    whole.schedule.CopyFrom(first.schedules[0])
    other = [*jobs, RUSH | {"id": "other"}]
    for given in (basis(0, shopId="ids"), basis(0, runId=first.run.id, scheduleId="1"), whole):
        assert min(ids(solved(client, other, given).kept) - {1, 2, 3}) > spent
    assert min(ids(solved(client, other[-1:], basis(0, runId=unreleased.run.id, scheduleId="kept")).kept)) > spent


def test_a_release_lists_the_ids_that_stood_for_other_parts(client):
    def release(result, name, revision):
        return list(client.release_schedule("reuse", result.run.id, name, expected_revision=revision).reused_sheet_ids)

    pair = [job(name, operation("laser", 100), operation("brake", 100), share=0.5) for name in ("left", "right")]
    assert release(solved(client, [A]), "1", 0) == []
    assert release(solved(client, pair), "1", 1) == ["S1"]
    after = solved(client, pair, basis(350, shopId="reuse"))
    still_bent = max(after.kept.tasks, key=lambda task: task.end_time.seconds).job_id
    one_has_gone = solved(client, [one for one in pair if one["id"] == still_bent], basis(350, shopId="reuse"))
    assert release(one_has_gone, "kept", 2) == []


def test_retention_spares_only_the_run_in_force():
    with Server("--workers", 1, "--keep-days", 3 / 86_400) as server, Client(server.address) as client:
        runs = []
        for revision in range(2):
            runs.append(solved(client).run.id)
            client.release_schedule("kept", runs[-1], "1", expected_revision=revision)
        solved(client)
        eventually(lambda: [run.id for run in client.list_runs()] == runs[1:])
        assert [one.run_deleted for one in client.list_releases("kept")] == [False, True]
        assert solved(client, given=basis(shopId="kept")).kept.id == "kept"


def test_a_shop_lives_over_http(server):
    def solve(**more):
        *_, last, _ = stream(server, "Solve", {"problem": PROBLEM, "options": {"maxGenerations": 2}, **more})
        return last["run"]

    request = {"shopId": "web", "runId": solve()["id"], "scheduleId": "1", "expectedRevision": 0}
    assert post(server, "ReleaseSchedule", request)[1]["release"]["revision"] == 1
    run = solve(basis={"shopId": "web", "nowTime": stamp(150), "freezeDuration": "10s"})
    request |= {"runId": run["id"], "scheduleId": run["kept"]["id"]}
    status, refusal = post(server, "ReleaseSchedule", request)
    assert (status, refusal["code"]) == (409, "aborted")
    post(server, "ReleaseSchedule", request | {"expectedRevision": run["basisRevision"]})
    assert [one["scheduleId"] for one in post(server, "ListReleases", {"shopId": "web"})[1]["releases"]] == [
        "kept",
        "1",
    ]
