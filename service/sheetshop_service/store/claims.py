"""What servers do: hold a lease, claim runs, save their progress, and take over from a server that died.

A claim raises the run's `attempt`, and every later write names it. So a server that was only slow, and whose run has
been taken over, can change nothing: a run has one result.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sqlalchemy as sql

from sheetshop.v1.run_pb2 import RUN_STATE_QUEUED, RUN_STATE_RUNNING, Run
from sheetshop_service.convert import states
from sheetshop_service.store import engines
from sheetshop_service.store.runs import cancel, message_of, record_end
from sheetshop_service.store.tables import checkpoints, inputs, pages, runs, servers

MOST_SERVER_DEATHS = 10  # a run may be what kills them, by using up their memory
BALLAST_BYTES = 2**20


@dataclass(frozen=True)
class Hold:
    run_id: str
    attempt: int


@dataclass(frozen=True, kw_only=True)
class Claim:
    hold: Hold
    run: Run
    problem: bytes
    options: bytes
    checkpoint: bytes | None
    cancelled: bool
    worker_deaths: int


@dataclass(frozen=True)
class Survey:
    queued: int  # over all servers
    oldest: float | None  # when the first of those was accepted, in seconds since 1970
    held: dict[Hold, bool]  # by this server, and whether each is cancelled
    tied: set[str]  # runs that end with a Solve call on this server, and are not cancelled yet


def renew_lease(db: sql.Connection, server_id: str, workers: int, seconds: float, ballast: bool = False) -> None:
    row = {
        "workers": workers,
        "lease_end": engines.now(db) + seconds,
        "ballast": os.urandom(BALLAST_BYTES) if ballast else None,
    }
    if not db.execute(servers.update().where(servers.c.id == server_id), row).rowcount:
        db.execute(servers.insert(), row | {"id": server_id})


def leave(db: sql.Connection, server_id: str) -> None:
    db.execute(servers.delete().where(servers.c.id == server_id))


def take_over(db: sql.Connection) -> list[Run]:
    """Queue the runs of servers whose lease has passed, and cancel those of their Solve calls. Returns what changed."""
    engines.lock_queue(db)
    db.execute(servers.delete().where(servers.c.lease_end < engines.now(db)))
    alive, changed = sql.select(servers.c.id), []
    orphans = runs.select().where(runs.c.state == RUN_STATE_RUNNING, runs.c.server_id.not_in(alive))
    for row in db.execute(orphans.with_for_update()).all():
        run, this, deaths = message_of(row), runs.c.id == row.id, row.server_deaths + 1
        if deaths < MOST_SERVER_DEATHS:
            run.state = RUN_STATE_QUEUED
            db.execute(runs.update().where(this).values(state=run.state, server_id=None, server_deaths=deaths))
        else:
            run = states.ended(run, states.failed(f"its server died {deaths} times while running it"))
            record_end(db, this, run)
        changed.append(run)
    deserted = runs.c.tied_to.is_not(None) & runs.c.tied_to.not_in(alive) & ~runs.c.cancelled
    for run_id in db.scalars(sql.select(runs.c.id).where(runs.c.state.in_(states.UNDER_WAY), deserted)).all():
        changed += filter(None, [cancel(db, run_id)])
    return changed


_ME = sql.bindparam("server_id", type_=sql.String)
_MINE = sql.select(runs.c.id, runs.c.attempt, runs.c.cancelled, runs.c.server_id, runs.c.tied_to).where(
    runs.c.state.in_(states.UNDER_WAY), (runs.c.server_id == _ME) | (runs.c.tied_to == _ME)
)
_QUEUED = sql.select(sql.func.count(), sql.func.min(runs.c.created)).where(runs.c.state == RUN_STATE_QUEUED)


def survey(db: sql.Connection, server_id: str) -> Survey:
    rows = db.execute(_MINE, {"server_id": server_id}).all()
    queued, oldest = db.execute(_QUEUED).one()
    return Survey(
        queued=queued,
        oldest=oldest and oldest / 1e6,
        held={Hold(row.id, row.attempt): row.cancelled for row in rows if row.server_id == server_id},
        tied={row.id for row in rows if row.tied_to == server_id and not row.cancelled},
    )


def claim(db: sql.Connection, server_id: str) -> Claim | None:
    """The next waiting run that its key allows. A cancelled one goes first, since it is brief.

    Then come the highest priority, the caller with the fewest running, the caller who has waited longest for a turn,
    and the oldest run.
    """
    engines.lock_queue(db)
    other = runs.alias()
    own = other.c.caller == runs.c.caller
    running = sql.select(sql.func.count()).where(other.c.state == RUN_STATE_RUNNING, own).scalar_subquery()
    last_turn = sql.func.coalesce(sql.select(sql.func.max(other.c.turn)).where(own).scalar_subquery(), 0)
    allowed = runs.c.cancelled | runs.c.max_running.is_(None) | (running < runs.c.max_running)
    order = (runs.c.cancelled.desc(), runs.c.priority.desc(), running, last_turn, runs.c.created)
    waiting = runs.select().where(runs.c.state == RUN_STATE_QUEUED, allowed)
    if not (row := db.execute(waiting.order_by(*order).limit(1)).first()):
        return None
    run, hold = message_of(row), Hold(row.id, row.attempt + 1)
    run.state = RUN_STATE_RUNNING
    if not run.HasField("start_time"):
        run.start_time.GetCurrentTime()
    taken = {"state": run.state, "message": run.SerializeToString(), "server_id": server_id, "attempt": hold.attempt}
    turn = 1 + (db.scalar(sql.select(sql.func.max(runs.c.turn))) or 0)
    db.execute(runs.update().where(runs.c.id == row.id), taken | {"turn": turn})
    given = db.execute(inputs.select().where(inputs.c.run_id == row.id)).one()
    return Claim(
        hold=hold,
        run=run,
        problem=given.problem,
        options=given.options,
        checkpoint=db.scalar(sql.select(checkpoints.c.body).where(checkpoints.c.run_id == row.id)),
        cancelled=row.cancelled,
        worker_deaths=row.worker_deaths,
    )


def _held(hold: Hold) -> sql.ColumnElement[bool]:
    return (runs.c.id == hold.run_id) & (runs.c.attempt == hold.attempt) & (runs.c.state == RUN_STATE_RUNNING)


def save(db: sql.Connection, hold: Hold, run: Run, checkpoint: bytes | None) -> bool:
    """Like `requeue` and `finish`, it returns whether the run was still held, and does nothing if it was not."""
    if not db.execute(runs.update().where(_held(hold)), {"message": run.SerializeToString()}).rowcount:
        return False
    this = checkpoints.c.run_id == run.id
    if checkpoint and not db.execute(checkpoints.update().where(this), {"body": checkpoint}).rowcount:
        db.execute(checkpoints.insert(), {"run_id": run.id, "body": checkpoint})
    return True


def requeue(db: sql.Connection, hold: Hold, worker_died: bool = False) -> bool:
    """Put a run back in the queue, where it keeps its place."""
    deaths = runs.c.worker_deaths + int(worker_died)
    change = runs.update().where(_held(hold)).values(state=RUN_STATE_QUEUED, server_id=None, worker_deaths=deaths)
    return bool(db.execute(change).rowcount)


def finish(db: sql.Connection, hold: Hold, run: Run, schedules: Mapping[str, Sequence[bytes]]) -> bool:
    if not record_end(db, _held(hold), run):
        return False
    if rows := [
        {"run_id": run.id, "schedule_id": name, "number": number, "body": body}
        for name, bodies in schedules.items()
        for number, body in enumerate(bodies)
    ]:
        db.execute(pages.insert(), rows)
    return True
