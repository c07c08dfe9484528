"""The store's contract, on SQLite and on PostgreSQL."""

import asyncio
import inspect
import sqlite3
from contextlib import aclosing, closing
from functools import wraps
from pathlib import Path

import pytest
import sqlalchemy as sql
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from google.protobuf.json_format import MessageToDict

from check_result import check as reference_check
from sheetshop.v1 import run_pb2
from sheetshop_client import Client
from sheetshop_service.auth.callers import Caller
from sheetshop_service.auth.keys import Rights
from sheetshop_service.convert import states
from sheetshop_service.errors import NotEndedError, NotFoundError, QueueFullError, RequestIdInUseError
from sheetshop_service.settings import StartError
from sheetshop_service.store import claims, runs, tables
from sheetshop_service.store.database import Database
from tests.servers import Server, sheetshop

DONE = run_pb2.Run(state=run_pb2.RUN_STATE_SUCCEEDED)
FORMATS = Path(__file__).parent / "formats"


def contract(test):
    """Runs an async test, whose first argument is an open store."""

    @wraps(test)
    def run(store_url):
        async def main():
            async with aclosing(Database(store_url)) as database:
                await database.open()
                await test(database, *([store_url] if "url" in inspect.signature(test).parameters else []))

        asyncio.run(main())

    del run.__wrapped__
    return run


async def create(
    database, caller="", request_id="", digest=b"same", tied_to=None, queue=100, own_queue=None, rights=None, labels=()
):
    run = states.accepted(run_pb2.Options(), request_id)
    run.labels.update(labels)
    new = runs.Submission(
        run=run,
        caller=Caller(caller, rights=rights or Rights()),
        digest=digest,
        problem=b"P",
        options=b"O",
        job_count=3,
        tied_to=tied_to,
    )
    return await database.write(runs.create, new, queue, own_queue)


async def finish_next(database, pages=None):
    claim = await database.write(claims.claim, "server")
    assert await database.write(claims.finish, claim.hold, states.ended(claim.run, DONE), pages or {})
    return claim.run


async def rows(database):
    def count(db):
        return {
            name: db.scalar(sql.select(sql.func.count()).select_from(t)) for name, t in tables.metadata.tables.items()
        }

    return {name: number for name, number in (await database.read(count)).items() if number}


@contract
async def test_a_run_goes_from_the_queue_to_its_pages(database):
    run = await create(database)
    with pytest.raises(NotEndedError):
        await database.read(runs.page, Caller(), run.id, "1", 0)
    claim = await database.write(claims.claim, "server")
    assert (claim.run.state, claim.problem, claim.options) == (run_pb2.RUN_STATE_RUNNING, b"P", b"O")
    assert await database.write(claims.claim, "other") is None
    await database.write(claims.save, claim.hold, claim.run, b"front")
    await database.write(claims.finish, claim.hold, ended := states.ended(claim.run, DONE), {"1": [b"a", b"b"]})
    assert await database.read(runs.get, Caller(), run.id) == ended
    assert await database.read(runs.page, Caller(), run.id, "1", 1) == (b"b", 2)
    assert await rows(database) == {"runs": 1, "inputs": 1, "pages": 2}
    await database.write(runs.delete, Caller(), run.id)
    assert await rows(database) == {}


@contract
async def test_servers_that_race_make_one_run_and_claim_it_once(database, url):
    others = [Database(url) for _ in range(4)]
    for other in others:
        await other.open()
    made = await asyncio.gather(*(create(other, request_id="erp-1") for other in others * 5))
    taken = await asyncio.gather(*(other.write(claims.claim, "server") for other in others * 5))
    for other in others:
        await other.aclose()
    assert (len({run.id for run in made}), len(list(filter(None, taken)))) == (1, 1)
    with pytest.raises(RequestIdInUseError):
        await create(database, request_id="erp-1", digest=b"other")
    assert (await create(database, "another caller", "erp-1", b"other")).id != made[0].id


@contract
async def test_any_text_stays_text(database):
    for text in ("a\0b", "'; DROP TABLE runs; --", "%", "板𝐀"):
        run = await create(database, request_id=text)
        await finish_next(database)
        listed = await database.read(runs.summaries, Caller(), runs.Filter(request_id=text), 9)
        assert [(one.id, one.request_id) for one in listed] == [(run.id, text)]
        for query, arguments in ((runs.get, [text]), (runs.page, [run.id, text, 0])):
            with pytest.raises(NotFoundError):
                await database.read(query, Caller(), *arguments)


@contract
async def test_a_server_whose_run_was_taken_over_can_change_nothing(database):
    await create(database)
    await database.write(claims.renew_lease, "slow", 1, 1000)
    slow = await database.write(claims.claim, "slow")
    await database.write(claims.save, slow.hold, slow.run, b"front")
    assert await database.write(claims.take_over) == []
    await database.write(claims.renew_lease, "slow", 1, -1)
    assert len(await database.write(claims.take_over)) == 1
    new = await database.write(claims.claim, "new")
    assert (new.checkpoint, new.run.start_time) == (b"front", slow.run.start_time)
    assert not await database.write(claims.save, slow.hold, slow.run, b"stale")
    assert not await database.write(claims.requeue, slow.hold)
    assert not await database.write(claims.finish, slow.hold, states.ended(slow.run, DONE), {"1": [b"stale"]})
    assert await database.write(claims.finish, new.hold, states.ended(new.run, DONE), {"1": [b"new"]})
    assert await database.read(runs.page, Caller(), new.run.id, "1", 0) == (b"new", 1)


@contract
async def test_a_run_that_kills_every_server_fails_in_the_end(database):
    await create(database)
    for _ in range(claims.MOST_SERVER_DEATHS):
        await database.write(claims.claim, "dead")
        (run,) = await database.write(claims.take_over)
    assert (run.state, run.error) == (run_pb2.RUN_STATE_FAILED, "its server died 10 times while running it")


@contract
async def test_only_the_runs_of_solve_calls_end_with_their_server(database):
    tied, freed = await create(database, tied_to="dead"), await create(database, request_id="kept", tied_to="dead")
    assert (await create(database, request_id="kept")).id == freed.id
    assert [(run.id, run.state) for run in await database.write(claims.take_over)] == [
        (tied.id, run_pb2.RUN_STATE_CANCELLED)
    ]


@contract
async def test_a_waiting_run_with_a_saved_front_gets_a_worker_first_when_cancelled(database):
    older, run = await create(database), await create(database)
    holds = [await database.write(claims.claim, "server") for _ in range(2)]
    await database.write(claims.save, holds[1].hold, run, b"front")
    for claim in holds:
        await database.write(claims.requeue, claim.hold)
    assert await database.write(runs.cancel, run.id) is None
    claim = await database.write(claims.claim, "server")
    assert (claim.run.id, claim.cancelled) == (run.id, True)
    assert (await database.write(runs.cancel, older.id)).state == run_pb2.RUN_STATE_CANCELLED


@contract
async def test_callers_take_turns_and_each_has_its_own_cap(database):
    greedy = [await create(database, "greedy", own_queue=3) for _ in range(3)]
    with pytest.raises(QueueFullError, match="may have 3 runs waiting"):
        await create(database, "greedy", own_queue=3)
    modest = await create(database, "modest", own_queue=3)
    with pytest.raises(QueueFullError, match="queue of 4 is full"):
        await create(database, "third", queue=4)
    order = [(await database.write(claims.claim, "server")).run.id for _ in range(3)]
    assert order == [greedy[0].id, modest.id, greedy[1].id]


@contract
async def test_runs_are_listed_by_filter_and_from_a_place(database):
    made = [await create(database) for _ in range(4)]
    await create(database, "another caller")
    await finish_next(database)
    times, ids = [run.create_time.ToMicroseconds() for run in made], [run.id for run in made]

    async def listed(**only):
        return [ids.index(one.id) for one in await database.read(runs.summaries, Caller(), runs.Filter(**only), 9)]

    assert await listed() == [3, 2, 1, 0]
    assert await listed(states=[run_pb2.RUN_STATE_SUCCEEDED]) == [0]
    assert await listed(created_from=times[1], created_before=times[3]) == [2, 1]
    assert await listed(after=(times[2], ids[2])) == [1, 0]


@contract
async def test_only_runs_that_ended_long_enough_ago_expire(database):
    await create(database), await create(database)
    await finish_next(database, {"1": [b"a"]})
    assert [await database.write(runs.expire, seconds) for seconds in (1000, -1000)] == [0, 1]
    assert await rows(database) == {"runs": 1, "inputs": 1}


@contract
async def test_the_migrations_make_the_tables_that_the_code_expects(database):
    def differences(db):
        context = MigrationContext.configure(db, opts={"version_table": tables.VERSION_TABLE})
        return context.get_current_revision(), compare_metadata(context, tables.metadata)

    assert await database.read(differences) == (tables.REVISION, [])


@contract
async def test_a_newer_store_is_refused(database, url):
    await create(database)
    await database.write(lambda db: db.exec_driver_sql("UPDATE sheetshop_version SET version_num = '9999'"))
    async with aclosing(Database(url)) as older:
        with pytest.raises(StartError, match="format 9999, from a newer sheetshop"):
            await older.open()
    assert await rows(database) == {"runs": 1, "inputs": 1}


def restored(dump, folder):
    with closing(sqlite3.connect(folder / "runs.db")) as connection:
        connection.executescript(dump)
    return folder / "runs.db"


@pytest.mark.parametrize("path", sorted(FORMATS.glob("*.sql")), ids=lambda path: path.stem)
def test_every_released_format_opens_and_its_runs_go_on(path, tmp_path):
    store = restored(path.read_text(), tmp_path)
    with Server("--store", f"sqlite:///{store}", "--workers", 1, "--keep-days", 36500) as server:
        client = Client(server.address)
        runs_by_name = {one.request_id: one.id for one in client.list_runs()}
        assert set(runs_by_name) == {"ended", "running"}
        for run_id in runs_by_name.values():
            assert client.watch_run(run_id).state == run_pb2.RUN_STATE_SUCCEEDED
            problem, result = client.get_problem(run_id), client.get_result(run_id)
            assert reference_check(MessageToDict(problem), MessageToDict(result))[0] == []
        again = client.create_run(problem, run_pb2.Options(max_generations=2), request_id="ended")
        assert again.id == runs_by_name["ended"]


def test_this_format_has_its_fixture():
    assert (FORMATS / f"{tables.REVISION}.sql").exists()


@pytest.mark.parametrize(
    ("dump", "cause"),
    [
        ("CREATE TABLE sheetshop_version (version_num); INSERT INTO sheetshop_version VALUES ('9999')", "newer"),
        ("CREATE TABLE runs (laps)", "not sheetshop's"),
    ],
)
def test_a_file_that_is_not_ours_to_change_is_left_untouched(tmp_path, dump, cause):
    store = restored(dump, tmp_path)
    before = store.read_bytes()
    done = sheetshop("serve", "--port", 0, "--metrics-port", 0, "--store", f"sqlite:///{store}")
    assert (done.returncode, cause in done.stderr, "Traceback" in done.stderr) == (1, True, False)
    assert (store.read_bytes(), list(tmp_path.iterdir())) == (before, [store])


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("runs.db", "must be a URL"),
        ("sqlite://runs.db", "three slashes"),
        ("mysql://me:secret@127.0.0.1/runs", "not mysql://"),
        ("postgresql://me:secret@127.0.0.1:port/runs", "must be a URL"),
        (f"sqlite:///{__file__}", "file is not a database"),
        (f"sqlite:///{__file__}/runs.db", "cannot open the store"),
    ],
)
def test_a_bad_store_is_refused_by_cause(url, cause):
    async def open_it():
        async with aclosing(Database(url)) as database:
            await database.open()

    with pytest.raises(StartError, match=cause) as caught:
        asyncio.run(open_it())
    assert "secret" not in str(caught.value)


@contract
async def test_callers_take_turns_on_one_worker(database):
    made = [await create(database, caller) for caller in ("first", "first", "first", "second", "second", "third")]
    order = [[run.id for run in made].index((await finish_next(database)).id) for _ in made]
    assert order == [0, 3, 5, 1, 4, 2]


@contract
async def test_a_keys_priority_goes_first_and_its_cap_holds_runs_back(database):
    plain = await create(database, "plain")
    urgent = [await create(database, "urgent", rights=Rights(priority=1, max_running=2)) for _ in range(3)]
    taken = [await database.write(claims.claim, "server") for _ in range(4)]
    assert [one and one.run.id for one in taken] == [urgent[0].id, urgent[1].id, plain.id, None]
    await database.write(claims.finish, taken[0].hold, states.ended(taken[0].run, DONE), {})
    assert (await database.write(claims.claim, "server")).run.id == urgent[2].id


@contract
async def test_runs_are_found_by_all_their_labels(database):
    sets = [{"plant": "north", "a\0": "%"}, {"plant": "north"}, {"plantn": "orth"}, {}]
    ids = [(await create(database, labels=one)).id for one in sets]
    await create(database, "another caller", labels=sets[0])
    for wanted, expected in zip(sets, ([0], [1, 0], [2], [3, 2, 1, 0]), strict=True):
        found = await database.read(runs.summaries, Caller(), runs.Filter(labels=wanted), 9)
        assert [ids.index(one.id) for one in found] == expected
