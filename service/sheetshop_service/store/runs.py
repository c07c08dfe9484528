"""What callers do to their runs. Another caller's run does not exist."""

import hashlib
import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sql

from sheetshop.v1 import scheduler_pb2
from sheetshop.v1.run_pb2 import RUN_STATE_QUEUED, Run
from sheetshop_service.auth.callers import Caller
from sheetshop_service.convert import states
from sheetshop_service.errors import (
    InForceError,
    NotEndedError,
    NotFoundError,
    NotYoursError,
    QueueFullError,
    RequestIdInUseError,
)
from sheetshop_service.store import engines
from sheetshop_service.store.tables import checkpoints, inputs, labels, pages, runs, servers, shops
from sheetshop_solver.model.faults import shown

DELETED_AT_ONCE = 200


@dataclass(frozen=True, kw_only=True)
class Submission:
    run: Run
    caller: Caller
    digest: bytes
    problem: bytes
    options: bytes
    job_count: int
    tied_to: str | None


@dataclass(frozen=True, kw_only=True)
class Filter:
    """Times are in microseconds."""

    states: Collection[int] = ()
    request_id: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    created_from: int | None = None
    created_before: int | None = None
    after: tuple[int, str] | None = None  # the time and id of the previous page's last run


def message_of(row: Any) -> Run:
    run = Run.FromString(row.message)
    run.state = row.state
    return run


def create(db: sql.Connection, new: Submission, queue_size: int, caller_queue_size: int | None) -> Run:
    """The new run, or the one that its request id has made before."""
    engines.lock_queue(db)
    if earlier := repeated(db, new.caller, new.run.request_id, new.digest, new.tied_to):
        return earlier
    workers = db.scalar(sql.select(sql.func.sum(servers.c.workers))) or 0
    if _count(db, runs.c.state.in_(states.UNDER_WAY)) >= workers + queue_size:
        raise QueueFullError(f"all workers are busy and the queue of {queue_size} is full; try again later")
    waiting = (runs.c.state == RUN_STATE_QUEUED) & runs.c.caller.in_(new.caller.names)
    if caller_queue_size is not None and _count(db, waiting) >= caller_queue_size:
        raise QueueFullError(f"a caller may have {caller_queue_size} runs waiting, and you do; try again later")
    db.execute(
        runs.insert(),
        {
            "id": new.run.id,
            "caller": new.caller.name,
            "request_id": new.run.request_id.encode() or None,
            "digest": new.digest,
            "state": new.run.state,
            "message": new.run.SerializeToString(),
            "job_count": new.job_count,
            "created": new.run.create_time.ToMicroseconds(),
            "tied_to": new.tied_to,
            "priority": new.caller.rights.priority,
            "max_running": new.caller.rights.max_running,
        },
    )
    if digests := _digests(new.run.labels):
        db.execute(labels.insert(), [{"run_id": new.run.id, "digest": digest} for digest in digests])
    db.execute(inputs.insert(), {"run_id": new.run.id, "problem": new.problem, "options": new.options})
    return new.run


def _digests(texts: Mapping[str, str]) -> list[bytes]:
    return [hashlib.sha256(json.dumps(label).encode()).digest()[:16] for label in texts.items()]


def repeated(db: sql.Connection, caller: Caller, request_id: str, digest: bytes, tied_to: str | None) -> Run | None:
    """The run that this request has made before. Repeated by CreateRun, it no longer ends with a Solve call."""
    made = runs.select().where(runs.c.caller.in_(caller.names), runs.c.request_id == request_id.encode())
    if not (request_id and (row := db.execute(made).first())):
        return None
    if row.digest != digest:
        raise RequestIdInUseError(f'request id "{shown(request_id)}" was used for another request, run {row.id}')
    if row.tied_to and row.tied_to != tied_to:
        db.execute(runs.update().where(runs.c.id == row.id).values(tied_to=tied_to))
    return message_of(row)


def _count(db: sql.Connection, condition: sql.ColumnElement[bool]) -> int:
    return db.scalar(sql.select(sql.func.count()).where(condition)) or 0


_BY_ID = sql.select(runs.c.message, runs.c.state, runs.c.caller).where(runs.c.id == sql.bindparam("id"))


def get(db: sql.Connection, caller: Caller, run_id: str, or_as_admin: bool = False) -> Run:
    row = db.execute(_BY_ID, {"id": run_id}).first() if re.fullmatch("[0-9a-f]{32}", run_id) else None
    if row and (row.caller in caller.names or (or_as_admin and caller.rights.admin)):
        return message_of(row)
    if row and caller.rights.admin:  # who knows that it exists
        raise NotYoursError(f"run {run_id} is another caller's; an admin key may only list, get and cancel it")
    raise not_found(run_id)


def not_found(run_id: str) -> NotFoundError:
    return NotFoundError(f'there is no run "{shown(run_id)}"; it may have been deleted, or have expired')


def get_many(db: sql.Connection, run_ids: Collection[str]) -> list[Run]:
    """Of any caller."""
    return [message_of(row) for row in db.execute(runs.select().where(runs.c.id.in_(run_ids)))]


def summaries(db: sql.Connection, caller: Caller, only: Filter, most: int) -> list[scheduler_pb2.RunSummary]:
    query, is_admin = runs.select().order_by(runs.c.created.desc(), runs.c.id.desc()), caller.rights.admin
    if not is_admin:
        query = query.where(runs.c.caller.in_(caller.names))
    for digest in _digests(only.labels):
        query = query.where(runs.c.id.in_(sql.select(labels.c.run_id).where(labels.c.digest == digest)))
    if only.states:
        query = query.where(runs.c.state.in_(only.states))
    if only.request_id:
        query = query.where(runs.c.request_id == only.request_id.encode())
    if only.created_from is not None:
        query = query.where(runs.c.created >= only.created_from)
    if only.created_before is not None:
        query = query.where(runs.c.created < only.created_before)
    if only.after:
        query = query.where(sql.tuple_(runs.c.created, runs.c.id) < only.after)
    return [
        _summary(message_of(row), row.job_count, row.caller if is_admin else "")
        for row in db.execute(query.limit(most))
    ]


def _summary(run: Run, job_count: int, caller: str) -> scheduler_pb2.RunSummary:
    return scheduler_pb2.RunSummary(
        id=run.id,
        state=run.state,
        request_id=run.request_id,
        create_time=run.create_time,
        end_time=run.end_time if run.HasField("end_time") else None,
        job_count=job_count,
        schedule_count=len(run.front),
        labels=run.labels,
        caller=caller,
    )


def problem(db: sql.Connection, caller: Caller, run_id: str) -> bytes:
    get(db, caller, run_id)
    body: bytes | None = db.scalar(sql.select(inputs.c.problem).where(inputs.c.run_id == run_id))
    if body is None:  # deleted this instant
        raise not_found(run_id)
    return body


def page(db: sql.Connection, caller: Caller, run_id: str, schedule_id: str, number: int) -> tuple[bytes | None, int]:
    """A page of a schedule, if it has that page, and how many it has."""
    schedule, count = _schedule(db, caller, run_id, schedule_id)
    return db.scalar(sql.select(pages.c.body).where(schedule, pages.c.number == number)), count


def all_pages(db: sql.Connection, caller: Caller, run_id: str, schedule_id: str) -> list[bytes]:
    schedule, _ = _schedule(db, caller, run_id, schedule_id)
    if not (bodies := list(db.scalars(sql.select(pages.c.body).where(schedule).order_by(pages.c.number)))):
        raise not_found(run_id)  # deleted this instant
    return bodies


def _schedule(db: sql.Connection, caller: Caller, run_id: str, schedule_id: str) -> tuple[sql.ColumnElement[bool], int]:
    """What picks its pages, and their number."""
    if not states.has_ended(get(db, caller, run_id)):
        raise NotEndedError(f"run {run_id} has not ended, so it has no schedules yet")
    schedule = (pages.c.run_id == run_id) & (pages.c.schedule_id == schedule_id)
    if not (schedule_id.isprintable() and (count := _count(db, schedule))):
        raise NotFoundError(f'run {run_id} has no schedule "{shown(schedule_id)}"')
    return schedule, count


def cancel(db: sql.Connection, run_id: str) -> Run | None:
    """Ask the run's server to stop it. A waiting run without a front to keep ends here, and is returned."""
    engines.lock_queue(db)
    this = (runs.c.id == run_id) & runs.c.state.in_(states.UNDER_WAY)
    row = db.execute(runs.update().where(this).values(cancelled=True).returning(runs.c.message, runs.c.state)).first()
    if not row or row.state != RUN_STATE_QUEUED or _count(db, checkpoints.c.run_id == run_id):
        return None
    run = states.ended(message_of(row), states.cancelled())
    record_end(db, this, run)
    return run


def record_end(db: sql.Connection, this: sql.ColumnElement[bool], run: Run) -> bool:
    """Whether the condition found the run."""
    end = {"state": run.state, "message": run.SerializeToString(), "ended": run.end_time.ToMicroseconds()}
    if found := db.execute(runs.update().where(this).values(server_id=None, tied_to=None, **end)).rowcount:
        db.execute(checkpoints.delete().where(checkpoints.c.run_id == run.id))
    return bool(found)


def delete(db: sql.Connection, caller: Caller, run_id: str) -> None:
    engines.lock_queue(db)  # or it might be released meanwhile
    if not states.has_ended(get(db, caller, run_id)):
        raise NotEndedError(f"run {run_id} has not ended; cancel it first")
    if name := db.scalar(sql.select(shops.c.name).where(shops.c.run_id == run_id).limit(1)):
        raise InForceError(
            f'run {run_id} holds the plan in force of shop "{shown(name.decode())}"; release another first'
        )
    db.execute(runs.delete().where(runs.c.id == run_id))


def expire(db: sql.Connection, seconds_kept: float) -> int:
    """Delete some of the runs that ended longer ago, and say how many. A run that is in force stays."""
    engines.lock_queue(db)
    old = sql.select(runs.c.id).where(runs.c.ended < int((engines.now(db) - seconds_kept) * 1e6))
    chosen = old.where(runs.c.id.not_in(sql.select(shops.c.run_id))).limit(DELETED_AT_ONCE)
    return db.execute(runs.delete().where(runs.c.id.in_(chosen))).rowcount
