"""The page's addresses. All that a page shows is in its address or on disk, so that a reload loses nothing."""

import asyncio
import json
from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import quote

import grpc
from fastapi import Request, Response
from fastapi.responses import PlainTextResponse
from nicegui import app, ui

import sheetshop_papers as papers
from sheetshop_client import ServiceError, SheetshopError
from sheetshop_papers.contents.layout import layout_of
from sheetshop_papers.drawings.layout_svg import drawing
from sheetshop_tables import jobs_template, shop_template
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.pages.history import history_page
from sheetshop_ui.pages.run.page import run_page
from sheetshop_ui.pages.start.page import StartPage
from sheetshop_ui.plans.gantt import gantt_data
from sheetshop_ui.plans.open_plan import OpenPlan
from sheetshop_ui.widgets.elements import UPLOAD_BYTES

SECONDS_TO_BUILD = 120  # longer than the client tries to reach its server
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class _File(NamedTuple):
    media_type: str
    write: Callable[[OpenPlan, str], bytes | str]  # from the plan and a sheet's id


_FILES = {
    "gantt.json": _File("application/json", lambda plan, _: json.dumps(gantt_data(plan))),
    "workbook.xlsx": _File(XLSX, lambda plan, _: papers.workbook(plan.for_papers)),
    "tasks.csv": _File("text/csv", lambda plan, _: papers.tasks_csv(plan.for_papers)),
    "report.html": _File("text/html", lambda plan, _: papers.report(plan.for_papers)),
    "layouts.zip": _File("application/zip", lambda plan, _: papers.layouts_zip(plan.for_papers)),
    "sheet.svg": _File("image/svg+xml", lambda plan, sheet: papers.sheet_svg(plan.for_papers, sheet)),
    "sheet.bare.svg": _File("image/svg+xml", lambda plan, sheet: drawing(layout_of(plan.for_papers, sheet))),
    "sheet.dxf": _File("image/vnd.dxf", lambda plan, sheet: papers.sheet_dxf(plan.for_papers, sheet)),
}


def add_pages(desk: Desk) -> None:
    @ui.page("/", response_timeout=SECONDS_TO_BUILD)
    async def start(request: Request) -> None:
        await StartPage(desk, request.query_params).build()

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
    async def file(run_id: str, schedule_id: str, name: str, sheet: str = "") -> Response:
        try:
            run = await desk.client.get_run(run_id)
            if name not in _FILES or not run.HasField("baseline"):
                return PlainTextResponse("There is no such file.", 404)
            plan = await desk.plan(await desk.ended(run), schedule_id)
        except SheetshopError as error:
            is_away = isinstance(error, ServiceError) and error.code is grpc.StatusCode.UNAVAILABLE
            return PlainTextResponse(str(error), 503 if is_away else 404)
        if name.startswith("sheet.") and sheet not in plan.sheets:
            return PlainTextResponse("There is no such sheet.", 404)
        content = await asyncio.to_thread(_FILES[name].write, plan, sheet)
        subject = f"sheet {sheet}.{name.partition('.')[2]}" if name.startswith("sheet.") else name
        title = f"{desk.name_of(run_id).rpartition('.')[0] or desk.name_of(run_id)} {plan.name} {subject}"
        headers = {
            "content-disposition": f"inline; filename*=UTF-8''{quote(title, safe='')}",
            "content-security-policy": "default-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'",
        }
        return Response(content, headers=headers, media_type=_FILES[name].media_type)
