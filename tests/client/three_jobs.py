"""A synthetic problem with a schedule that is easy to follow, to freeze and plan again."""

from make_shop import stamp
from tests.shops import center, job, operation, shop

CENTERS = [center("laser", sheets=True), center("brake")]
A, B, C = (job(name, operation("laser", 100), operation("brake", 100), share=1, due=1000) for name in "ABC")
PROBLEM = shop(CENTERS, [A, B, C])


def times(start, end):
    return {"startTime": stamp(start), "endTime": stamp(end)}


# One job after another: cut from 0, 100 and 200, and bent straight after.
PLAN = {
    "sheets": [{"id": f"S{name}", "sheetTypeId": "plate", "parts": [{"jobId": name, "quantity": 1}]} for name in "ABC"],
    "tasks": [
        task
        for name, start in (("A", 0), ("B", 100), ("C", 200))
        for task in (
            {"machineId": "laser-1", "sheetId": f"S{name}", **times(start, start + 100)},
            {"machineId": "brake-1", "jobId": name, "operationIndex": 1, **times(start + 100, start + 200)},
        )
    ],
}
