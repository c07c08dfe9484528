"""A caller's shops: the releases of each, and the sheet ids that they have spent."""

import uuid
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import sqlalchemy as sql

from sheetshop.v1.scheduler_pb2 import Release
from sheetshop_service.auth.callers import Caller
from sheetshop_service.convert.released_sheets import Mark
from sheetshop_service.errors import NotFoundError, RevisionError, TooManyShopsError
from sheetshop_service.store import engines, runs, tables
from sheetshop_service.store.tables import released_sheets, releases, shops
from sheetshop_solver.model.faults import shown

Item = TypeVar("Item")

SHOPS_OF_A_CALLER = 1_000  # each keeps a run from expiring
REUSED_LISTED = 1_000
VALUES_IN_A_QUERY = 900


def _shop(db: sql.Connection, caller: Caller, shop_id: str) -> Any:
    own = shops.select().where(shops.c.caller.in_(caller.names), shops.c.name == shop_id.encode())
    return db.execute(own.order_by(shops.c.caller != caller.name)).first()


def _release(db: sql.Connection, shop: Any, revision: int) -> Release | None:
    found = _releases(db, shop, releases.c.revision == revision, 1)
    return found[0] if found else None


def _releases(db: sql.Connection, shop: Any, condition: sql.ColumnElement[bool], most: int) -> list[Release]:
    has_run = sql.exists().where(tables.runs.c.id == releases.c.run_id)
    query = sql.select(releases.c.message, has_run).where(releases.c.shop == shop.id, condition)
    found = []
    for message, is_kept in db.execute(query.order_by(releases.c.revision.desc()).limit(most)):
        found.append(release := Release.FromString(message))
        release.run_deleted = not is_kept
    return found


def history(db: sql.Connection, caller: Caller, shop_id: str, below: int | None, most: int) -> list[Release]:
    """The newest first."""
    shop = _shop(db, caller, shop_id)
    return _releases(db, shop, releases.c.revision < below if below else sql.true(), most) if shop else []


def in_force(db: sql.Connection, caller: Caller, shop_id: str) -> tuple[Release, list[bytes]]:
    """With the pages of its schedule."""
    if not (latest := history(db, caller, shop_id, None, 1)):
        raise NotFoundError(f'shop "{shown(shop_id)}" has no plan in force; release a schedule first')
    return latest[0], runs.all_pages(db, caller, latest[0].run_id, latest[0].schedule_id)


def repeated(db: sql.Connection, caller: Caller, new: Release) -> Release | None:
    """The release that the same call has made before. Raises `RevisionError` if `new` cannot be the shop's next."""
    shop = _shop(db, caller, new.shop_id)
    if (revision := shop.revision if shop else 0) == new.revision - 1:
        return None
    made = _release(db, shop, new.revision) if shop else None
    if made and (made.run_id, made.schedule_id) == (new.run_id, new.schedule_id):
        return made
    raise RevisionError(
        f'shop "{shown(new.shop_id)}" is at revision {revision}, not {new.revision - 1}; see its plan in force'
    )


def release(db: sql.Connection, caller: Caller, new: Release, marks: Sequence[Mark]) -> Release:
    """`new` has what its request and its schedule say. The shop's history adds the rest."""
    engines.lock_queue(db)
    if earlier := repeated(db, caller, new):
        return earlier
    runs.get(db, caller, new.run_id)
    shop = _shop(db, caller, new.shop_id)
    new.next_sheet_number = max(new.next_sheet_number, shop.next_sheet_number if shop else 1)
    state = {"revision": new.revision, "run_id": new.run_id, "next_sheet_number": new.next_sheet_number}
    if shop:
        db.execute(shops.update().where(shops.c.id == (key := shop.id)), state)
    elif (db.scalar(sql.select(sql.func.count()).where(shops.c.caller == caller.name)) or 0) >= SHOPS_OF_A_CALLER:
        raise TooManyShopsError(f"a caller may have {SHOPS_OF_A_CALLER:,} shops, and you do")
    else:
        key = uuid.uuid4().hex
        db.execute(shops.insert(), state | {"id": key, "caller": caller.name, "name": new.shop_id.encode()})
    reused = _remember(db, key, new.revision, marks)
    new.reused_sheet_ids[:], new.reused_sheet_count = reused[:REUSED_LISTED], len(reused)
    new.create_time.FromMilliseconds(int(engines.now(db) * 1000))
    row = {"shop": key, "revision": new.revision, "run_id": new.run_id, "message": new.SerializeToString()}
    db.execute(releases.insert(), row)
    return new


def _remember(db: sql.Connection, shop: str, revision: int, marks: Sequence[Mark]) -> list[str]:
    """Store the sheets that are new to the shop. Returns those of their ids that last stood for another sheet."""
    sheets, known = released_sheets.c, {}
    for ids in _batches([mark.sheet_id.encode() for mark in marks]):
        query = released_sheets.select().where(sheets.shop == shop, sheets.sheet_id.in_(ids)).order_by(sheets.revision)
        for row in db.execute(query):
            known[row.sheet_id.decode()] = Mark(row.sheet_id.decode(), row.digest, row.contents)
    new = [mark for mark in marks if mark.sheet_id not in known or not mark.stands_for(known[mark.sheet_id])]
    if rows := [{"sheet_id": mark.sheet_id.encode(), "digest": mark.digest, "contents": mark.contents} for mark in new]:
        db.execute(released_sheets.insert().values(shop=shop, revision=revision), rows)
    return [mark.sheet_id for mark in new if mark.sheet_id in known]


def has_any(db: sql.Connection, caller: Caller) -> bool:
    return bool(db.scalar(sql.select(shops.c.id).where(shops.c.caller.in_(caller.names)).limit(1)))


def next_sheet_number(db: sql.Connection, caller: Caller, run_id: str, digests: Sequence[bytes]) -> int:
    """The highest of the shops that a plan is of, or 0.

    It is a shop's if its run was released there or planned from there, or if one of its sheets was released there.
    """
    links: list[sql.ColumnElement[bool]] = [
        shops.c.id.in_(sql.select(releases.c.shop).where(releases.c.run_id == run_id))
    ]
    if run_id and (shop_id := runs.get(db, caller, run_id).basis.shop_id):
        links.append(shops.c.name == shop_id.encode())
    for some in _batches(digests):
        links.append(shops.c.id.in_(sql.select(released_sheets.c.shop).where(released_sheets.c.digest.in_(some))))
    highest = sql.select(sql.func.max(shops.c.next_sheet_number)).where(shops.c.caller.in_(caller.names))
    return max(db.scalar(highest.where(link)) or 0 for link in links)


def _batches(items: Sequence[Item]) -> Iterator[Sequence[Item]]:
    return (items[start : start + VALUES_IN_A_QUERY] for start in range(0, len(items), VALUES_IN_A_QUERY))
