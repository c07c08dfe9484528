"""Plans for the tests of the papers, and ways to read the papers back."""

import csv
import io
from html.parser import HTMLParser

import ezdxf
import openpyxl
from google.protobuf.json_format import ParseDict

from make_shop import stamp
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_papers import Plan, sheet_dxf, tasks_csv, workbook
from sheetshop_service.convert.to_messages import result_message
from sheetshop_solver import Algorithm, Options, solve
from tests.shops import DAYS, center, job, message, model, operation, shop

SVG = "{http://www.w3.org/2000/svg}"
NESTING = {"mode": "NESTING_MODE_RECTANGLES", "gapMm": 5, "marginMm": 10}


def solved(problem, algorithm=Algorithm.EDD):
    return result_message(solve(model(problem), Options(algorithm=algorithm, max_generations=3)))


def plan_of(problem, algorithm=Algorithm.EDD, **more):
    result = solved(problem, algorithm)
    schedule = result.schedules[0] if result.schedules else result.nearest
    return Plan(message(problem), schedule, result.schedules, result.baseline, **more)


def part(name, length, width, *operations, **more):
    sizes = {"material": "S355", "thicknessMm": 4, "partLengthMm": length, "partWidthMm": width}
    return job(name, *operations, **sizes | more)


def task(machine, start, end, index=0, setup=0, **subject):
    times = {"startTime": stamp(start), "endTime": stamp(end), "setupDuration": f"{setup}s"}
    return {"machineId": machine, "operationIndex": index, **times, **subject}


def placed(name, *places):
    placements = [{"xMm": x, "yMm": y, "rotated": rotated} for x, y, rotated in places]
    return {"jobId": name, "quantity": len(places), "placements": placements}


# From 06:00 in Amsterdam. The brake is closed from 06:30 to 07:00, so A takes until 07:20 and is 20 minutes late.
# B is divided over the plate and the remnant.
PROBLEM = shop(
    [
        center("laser", sheets=True, setupDuration="60s"),
        {"id": "brake", "machines": [{"id": "brake-1", "calendarId": "day"}, {"id": "spare"}]},
    ],
    [
        part("A", 600, 200, operation("laser", 240), operation("brake", 2400, setupClass="V16"), due=3600, weight=2),
        part("B", 400, 300, operation("laser", 900), quantity=3, splittable=True, due=7200),
    ],
    sheetTypes=[
        {"id": "plate", "lengthMm": 1000, "widthMm": 800},
        {"id": "rest", "lengthMm": 900, "widthMm": 400, "stock": 1},
    ],
    nesting=NESTING,
    calendars=[
        {"id": "day", "timeZone": "Europe/Amsterdam", "shifts": [{"days": DAYS, "start": "07:00", "end": "06:30"}]}
    ],
)
SCHEDULE = {
    "id": "1",
    "sheets": [
        {
            "id": "S1",
            "sheetTypeId": "plate",
            "parts": [placed("A", (10, 10, True)), placed("B", (215, 10, False))],
            "reusable": {"xMm": 215, "yMm": 315, "lengthMm": 775, "widthMm": 475},
        },
        {"id": "S2", "sheetTypeId": "rest", "parts": [placed("B", (10, 10, False), (415, 10, False))]},
    ],
    "tasks": [
        task("laser-1", 0, 600, setup=60, sheetId="S1"),
        task("laser-1", 600, 1260, setup=60, sheetId="S2"),
        task("brake-1", 600, 4800, 1, jobId="A"),
    ],
}


def by_hand(problem=PROBLEM, schedule=SCHEDULE, **more):
    return Plan(message(problem), ParseDict(schedule, Schedule()), **more)


def book_of(plan):
    return openpyxl.load_workbook(io.BytesIO(workbook(plan)))


def records(tab):
    headings, *rows = tab.iter_rows(min_row=4, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows if any(row)]


def column(tab, heading):
    return [record[heading] for record in records(tab)]


def csv_of(plan):
    return list(csv.DictReader(io.StringIO(tasks_csv(plan).decode(), newline="")))


def dxf_of(plan, sheet_id):
    return ezdxf.read(io.StringIO(sheet_dxf(plan, sheet_id).decode()))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def having(self, tag, **wanted):
        wanted = {name.rstrip("_"): value for name, value in wanted.items()}
        return [found for name, found in self.elements if name == tag and found.items() >= wanted.items()]
