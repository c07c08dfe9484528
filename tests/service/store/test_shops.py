"""Shops in the store, on SQLite and on PostgreSQL."""

import asyncio
import sqlite3
from contextlib import aclosing, closing
from pathlib import Path

import pytest
import sqlalchemy as sql
from alembic import command, config

from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop.v1.scheduler_pb2 import Release
from sheetshop_service.auth.callers import Caller
from sheetshop_service.convert.released_sheets import marks_of
from sheetshop_service.errors import InForceError, NotFoundError, RevisionError, TooManyShopsError
from sheetshop_service.store import engines, runs, schema, shops
from sheetshop_service.store.database import Database
from tests.service.store.test_store import FORMATS, contract, create, finish_next


async def ended(database, caller=""):
    await create(database, caller)
    return await finish_next(database, {"1": [b"a"]})


def release(database, run_id, revision, shop_id="north", caller="", marks=()):
    new = Release(shop_id=shop_id, revision=revision, run_id=run_id, schedule_id="1")
    return database.write(shops.release, Caller(caller), new, marks)


async def servers(url, count=4):
    others = [Database(url) for _ in range(count)]
    for other in others:
        await other.open()
    return others


@contract
async def test_of_planners_who_race_one_wins_each_revision(database, url):
    others, made = await servers(url), [await ended(database) for _ in range(4)]
    for revision in (1, 2, 3):
        calls = [release(other, run.id, revision) for other in others for run in made]
        answers = await asyncio.gather(*calls, return_exceptions=True)
        won = [one for one in answers if not isinstance(one, RevisionError)]
        assert won == await database.read(shops.history, Caller(), "north", None, 1) * 4
    for other in others:
        await other.aclose()


@contract
async def test_a_run_is_never_both_released_and_deleted(database, url):
    one, other = await servers(url, 2)
    for number in range(20):
        run = await ended(database)
        removal = other.write(runs.delete, Caller(), run.id) if number % 2 else other.write(runs.expire, -1000)
        made, removed = await asyncio.gather(release(one, run.id, 1, str(number)), removal, return_exceptions=True)
        if isinstance(made, Release):
            assert isinstance(removed, InForceError) or removed == 0
            assert await database.read(runs.get, Caller(), run.id)
        else:
            assert (type(made), isinstance(removed, Exception)) == (NotFoundError, False)
    await one.aclose(), await other.aclose()


@contract
async def test_a_shop_is_its_callers_alone_whatever_its_name(database):
    mine, yours = await ended(database, "me"), await ended(database, "you")
    for name in ("a\0b", "'; DROP TABLE shops; --", "板"):
        marks = marks_of(Schedule(sheets=[{"id": name}]))
        await release(database, mine.id, 1, name, "me", marks)
        assert await database.read(shops.history, Caller("you"), name, None, 9) == []
        assert await database.read(shops.next_sheet_number, Caller("you"), "", [marks[0].digest]) == 0
        with pytest.raises(NotFoundError):
            await release(database, mine.id, 1, name, "you")
        assert (await release(database, yours.id, 1, name, "you")).shop_id == name


@contract
async def test_a_caller_has_a_limited_number_of_shops(database):
    run = await ended(database)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shops, "SHOPS_OF_A_CALLER", 1)
        await release(database, run.id, 1)
        with pytest.raises(TooManyShopsError):
            await release(database, run.id, 1, "south")
        assert (await release(database, run.id, 2)).revision == 2


@contract
async def test_many_reused_ids_are_counted_and_the_first_are_listed(database):
    run = await ended(database)
    for revision, kind in enumerate(("plate", "strip"), 1):
        marks = marks_of(Schedule(sheets=[{"id": f"S{n}", "sheet_type_id": kind} for n in range(2_000)]))
        made = await release(database, run.id, revision, marks=marks)
    assert (made.reused_sheet_count, made.reused_sheet_ids) == (2_000, [f"S{n}" for n in range(1_000)])


def test_the_first_format_is_migrated_with_every_row_and_its_runs_can_be_released(store_url):
    engine, old = engines.engine_for(store_url), sql.MetaData()
    with engine.begin() as db, closing(sqlite3.connect(":memory:")) as dump:
        settings = config.Config(attributes={"connection": db})
        settings.set_main_option("script_location", str(Path(schema.__file__).with_name("migrations")))
        command.upgrade(settings, "0001")
        old.reflect(db, only=["runs", "inputs", "checkpoints", "pages", "servers"])
        dump.executescript((FORMATS / "0001.sql").read_text())
        dump.row_factory = sqlite3.Row
        for table in old.sorted_tables:
            for row in map(dict, dump.execute(f"SELECT * FROM {table.name}")):
                db.execute(table.insert(), row | ({"cancelled": bool(row["cancelled"])} if "cancelled" in row else {}))

    def contents(db):
        return {
            table.name: db.execute(table.select().order_by(*table.primary_key)).all() for table in old.sorted_tables
        }

    async def upgrade():
        async with aclosing(Database(store_url)) as database:
            await database.open()
            assert await database.read(contents) == before
            (run,) = await database.read(runs.summaries, Caller(), runs.Filter(request_id="ended"), 9)
            await release(database, run.id, 1)
            assert (await database.read(shops.in_force, Caller(), "north"))[1]

    with engine.connect() as db:
        before = contents(db)
    engine.dispose()
    assert len(before["runs"]) == 2
    asyncio.run(upgrade())
