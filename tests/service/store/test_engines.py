"""What the store must not assume of its database or its disk."""

import asyncio
import os
import re
import sqlite3
import stat
import subprocess
import sys
import threading
from contextlib import aclosing, closing
from pathlib import Path

import psycopg
import pytest

from sheetshop_service.auth.callers import Caller
from sheetshop_service.errors import UnavailableError
from sheetshop_service.settings import StartError
from sheetshop_service.store import claims, engines, runs
from sheetshop_service.store.database import Database
from tests.servers import PATIENCE, free_port, need
from tests.service.store.test_store import create, finish_next
from tests.shops import ROOT


def with_store(url, work):
    async def main():
        async with aclosing(Database(url)) as database:
            await database.open()
            return await work(database)

    return asyncio.run(main())


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_the_databases_default_isolation_does_not_matter(postgres, level):
    async def race(database):
        made = await asyncio.gather(*(create(database, request_id=str(n // 8)) for n in range(40)))
        taken = await asyncio.gather(*(database.write(claims.claim, "server") for _ in range(10)))
        assert sorted(one.run.id for one in taken if one) == sorted({run.id for run in made})

    with psycopg.connect(url := postgres.new_database(), autocommit=True) as connection:
        connection.execute(f"ALTER DATABASE {url.rpartition('/')[2]} SET default_transaction_isolation = '{level}'")
    with_store(url, race)


def test_a_url_may_name_several_hosts(postgres):
    url = postgres.new_database().replace("@", f"@127.0.0.1:{free_port()},")
    assert with_store(f"{url}?application_name=x", create).id
    engine = engines.engine_for("postgresql://me:a%2Cb@one,[::1]:5433/runs")
    given = engine.dialect.create_connect_args(engine.url)[1]
    assert [given[key] for key in ("host", "port", "password")] == ["one,::1", "5432,5433", "a,b"]


def test_an_old_sqlite_is_refused_at_the_start(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(StartError, match=r"needs 3\.35 or later"):
        Database("sqlite://")


def test_the_switch_to_a_write_ahead_log_waits_for_another_writer(tmp_path):
    engine = engines.engine_for(f"sqlite:///{tmp_path}/runs.db")
    with closing(sqlite3.connect(tmp_path / "runs.db", isolation_level=None, check_same_thread=False)) as other:
        other.executescript("CREATE TABLE t (x); BEGIN IMMEDIATE")
        (timer := threading.Timer(0.3, other.execute, ["COMMIT"])).start()
        with engine.connect() as db:
            engines.let_readers_pass(db)
            assert db.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
        timer.join()
    engine.dispose()


def test_the_documented_backup_is_its_owners_alone(tmp_path):
    need("sqlite3")
    run = with_store(f"sqlite:///{tmp_path}/runs.db", create)
    (command,) = re.findall(r"`([^`]*\.backup[^`]*)`", (ROOT / "docs/operator/server.md").read_text())
    subprocess.run(command, shell=True, cwd=tmp_path, check=True, umask=0o022)
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()} == {0o600}
    assert (
        with_store(f"sqlite:///{tmp_path}/copy.db", lambda database: database.read(runs.get, Caller(), run.id)) == run
    )


def fill_and_free(folder):
    async def work(database):
        ended = []
        for _ in range(4):
            await create(database)
            ended.append(await finish_next(database, {"1": [os.urandom(2**20)]}))
        await database.read(lambda db: db.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").all())
        with pytest.raises(OSError, match="No space"), open(Path(folder) / "filler", "wb", buffering=0) as filler:
            filler.writelines(iter(lambda: bytes(4096), None))
        with pytest.raises(UnavailableError):
            await database.write(runs.delete, Caller(), ended[0].id)
        for run in ended[:2]:
            await database.free(runs.delete, Caller(), run.id)
        await database.write(claims.renew_lease, "server", 1, 10, ballast=True)
        await create(database)

    with_store(f"sqlite:///{folder}/runs.db", work)


def test_a_run_can_be_deleted_from_a_full_disk(tmp_path):
    need("unshare")
    mount = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=24m none "$0" && exec "$@"', tmp_path]
    if subprocess.run([*mount, "true"], capture_output=True).returncode:
        pytest.skip("this user may not mount a small disk of its own")
    code = (
        f"import sys; sys.path += {sys.path!r}; from {__name__} import fill_and_free; fill_and_free({str(tmp_path)!r})"
    )
    done = subprocess.run([*mount, sys.executable, "-c", code], capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stderr
