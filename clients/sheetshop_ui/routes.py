"""The page's addresses. All that a page shows is in its address or on disk, so that a reload loses nothing."""

import asyncio
import contextlib
from collections.abc import Callable
from datetime import UTC, datetime
from typing import NamedTuple
from urllib.parse import quote

import grpc
from fastapi import Request, Response
from fastapi.responses import PlainTextResponse, RedirectResponse
from nicegui import app, ui

import sheetshop_papers as papers
from sheetshop_client import ServiceError, SheetshopError
from sheetshop_papers.contents.layout import layout_of
from sheetshop_papers.drawings.layout_svg import drawing
from sheetshop_tables import jobs_template, shop_template
from sheetshop_tables.drawings.folders import is_dxf
from sheetshop_ui.desk.day import adopt_shop_in_force
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.desk.printing import for_papers
from sheetshop_ui.pages.drawings import DrawingsPage
from sheetshop_ui.pages.history import history_page
from sheetshop_ui.pages.run.page import run_page, today_page
from sheetshop_ui.pages.shop.page import show_shop
from sheetshop_ui.pages.start.page import StartPage
from sheetshop_ui.widgets.elements import UPLOAD_BYTES
from sheetshop_ui.widgets.frame import frame

SECONDS_TO_BUILD = 120  # longer than the client tries to reach its server
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class _Asked(NamedTuple):
    sheet: str
    machines: list[str] | None  # None: all
    people: list[str] | None
    jobs: list[str] | None
    now: datetime


class _File(NamedTuple):
    media_type: str
    write: Callable[[papers.Plan, _Asked], bytes | str]


_FILES = {
    "workbook.xlsx": _File(XLSX, lambda plan, _: papers.workbook(plan)),
    "tasks.csv": _File("text/csv", lambda plan, _: papers.tasks_csv(plan)),
    "report.html": _File("text/html", lambda plan, _: papers.report(plan)),
    "lists.html": _File("text/html", lambda plan, asked: papers.machine_lists(plan, asked.machines, asked.now)),
    "people.html": _File("text/html", lambda plan, asked: papers.person_lists(plan, asked.people, asked.now)),
    "suppliers.html": _File("text/html", lambda plan, asked: papers.supplier_list(plan, asked.now)),
    "orders.html": _File("text/html", lambda plan, _: papers.order_list(plan)),
    "travellers.html": _File("text/html", lambda plan, asked: papers.travellers(plan, asked.jobs)),
    "changes.html": _File("text/html", lambda plan, _: papers.change_list(plan)),
    "steel.html": _File("text/html", lambda plan, asked: papers.steel_list(plan, asked.now)),
    "layouts.zip": _File("application/zip", lambda plan, _: papers.layouts_zip(plan)),
    "sheet.svg": _File("image/svg+xml", lambda plan, asked: papers.sheet_svg(plan, asked.sheet)),
    "sheet.bare.svg": _File("image/svg+xml", lambda plan, asked: drawing(layout_of(plan, asked.sheet))),
    "sheet.dxf": _File("image/vnd.dxf", lambda plan, asked: papers.sheet_dxf(plan, asked.sheet)),
}


def add_pages(desk: Desk) -> None:
    @ui.page("/", response_timeout=SECONDS_TO_BUILD)
    async def home(request: Request) -> Response | None:
        """The plan in force, if there is one. Release 0.1 kept the files of a new plan in this address."""
        with contextlib.suppress(SheetshopError):
            if not request.query_params and await desk.in_force():
                return RedirectResponse("/today")
        await StartPage(desk, request.query_params).build()
        return None

    @ui.page("/new", response_timeout=SECONDS_TO_BUILD)
    async def start(request: Request) -> None:
        await StartPage(desk, request.query_params).build()

    @ui.page("/today", response_timeout=SECONDS_TO_BUILD)
    async def today(request: Request) -> None:
        await today_page(desk, request.query_params)

    @ui.page("/shop", response_timeout=SECONDS_TO_BUILD)
    async def shop() -> None:
        with contextlib.suppress(SheetshopError):
            await adopt_shop_in_force(desk)
        with frame(desk, "Shop")[1]:
            show_shop(desk.shop_file(), lambda: ui.navigate.to("/"), desk.client)

    @ui.page("/drawings", response_timeout=SECONDS_TO_BUILD)
    async def drawings() -> None:
        await DrawingsPage(desk).build()

    @ui.page("/runs", response_timeout=SECONDS_TO_BUILD)
    async def history() -> None:
        await history_page(desk)

    @ui.page("/runs/{run_id}", response_timeout=SECONDS_TO_BUILD)
    async def run(run_id: str, request: Request) -> None:
        await run_page(desk, run_id, request.query_params)


def add_files(desk: Desk) -> None:
    @app.post("/uploads")
    async def upload(name: str, request: Request) -> Response:
        data = bytearray()
        async for chunk in request.stream():
            data += chunk
            if len(data) > UPLOAD_BYTES:
                return PlainTextResponse(f"is larger than the limit of {UPLOAD_BYTES // 2**20} MiB", 413)
        try:
            if is_dxf(name):  # known by its name, and not by a key
                await asyncio.to_thread(desk.folder.keep_drawing, name, bytes(data))
                return PlainTextResponse("drawing")
            return PlainTextResponse(await asyncio.to_thread(desk.folder.keep_upload, name, bytes(data)))
        except OSError as error:
            return PlainTextResponse(f"cannot be kept: {error.strerror}", 507)

    @app.get("/templates/shop.yaml")
    def shop() -> Response:
        return Response(shop_template(), media_type="application/yaml")

    @app.get("/templates/jobs.xlsx")
    def jobs() -> Response:
        return Response(jobs_template(), media_type=XLSX)

    @app.get("/runs/{run_id}/{schedule_id}/{name}")
    async def file(
        run_id: str, schedule_id: str, name: str, sheet: str = "", machine: str = "", person: str = "", job: str = ""
    ) -> Response:
        try:
            run = await desk.client.get_run(run_id)
            if name not in (*_FILES, "gantt.json") or not run.HasField("baseline"):
                return PlainTextResponse("There is no such file.", 404)
            plan = await desk.plan(await desk.ended(run), schedule_id)
            if name == "gantt.json":
                return Response(await asyncio.shield(await desk.chart(plan)), media_type="application/json")
            printed = await for_papers(desk, plan)
        except SheetshopError as error:
            is_away = isinstance(error, ServiceError) and error.code is grpc.StatusCode.UNAVAILABLE
            return PlainTextResponse(str(error), 503 if is_away else 404)
        if name.startswith("sheet.") and sheet not in plan.sheets:
            return PlainTextResponse("There is no such sheet.", 404)
        named = ((machine, plan.centers), (person, plan.resources), (job, plan.jobs))
        if any(one and one not in known for one, known in named):
            return PlainTextResponse("The plan has no such machine, person or job.", 404)
        now = datetime.fromtimestamp(max(desk.now(), plan.local_time.start), UTC)
        asked = _Asked(sheet, [machine] if machine else None, [person] if person else None, [job] if job else None, now)
        content = await asyncio.to_thread(_FILES[name].write, printed, asked)
        label = f"revision {printed.revision}" if printed.revision else plan.name
        subject = f"sheet {sheet}.{name.partition('.')[2]}" if name.startswith("sheet.") else name
        title = f"{desk.name_of(run_id).rpartition('.')[0] or desk.name_of(run_id)} {label} {subject}"
        headers = {
            "content-disposition": f"inline; filename*=UTF-8''{quote(title, safe='')}",
            "content-security-policy": "default-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'",
        }
        return Response(content, headers=headers, media_type=_FILES[name].media_type)
