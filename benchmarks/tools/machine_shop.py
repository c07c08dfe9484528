"""Levy's log of a real machine shop as a Problem: its orders, routes, times, and who was seen at which machine.

The log has no due dates or shifts. Each order is released when it really started and is due at that moment, so
tardiness is flow time. Machines and people always work, which the real ones did not: do not compare with the flow times
in the log.
"""

import csv
from collections import defaultdict
from datetime import datetime
from itertools import groupby
from pathlib import Path


def machine_shop(folder: Path, name: str) -> dict:
    """`levy` has machines alone, `levy_people` the operators too."""
    orders, skills = defaultdict(list), defaultdict(set)
    with open(folder / "log" / "Production_Data.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            start, end = (
                datetime.strptime(row[f"{k} Timestamp"][:19], "%Y/%m/%d %H:%M:%S") for k in ("Start", "Complete")
            )
            orders[row["Case ID"]].append((start, row["Resource"], int((end - start).total_seconds())))
            skills[row["Worker ID"]].add(row["Resource"])
    jobs = []
    for order, reports in orders.items():
        steps = groupby(sorted(reports), key=lambda report: report[1])
        route = [{"workCenterId": machine, "duration": f"{sum(r[2] for r in group)}s"} for machine, group in steps]
        release = f"{min(reports)[0].isoformat()}Z"
        jobs.append({"id": order, "releaseTime": release, "dueTime": release, "operations": route})
    centers = [{"id": machine, "machines": [{"id": machine}]} for machine in sorted(set().union(*skills.values()))]
    problem = {"startTime": min(job["releaseTime"] for job in jobs), "workCenters": centers, "jobs": jobs}
    if name == "levy_people":
        problem["workCenters"] = [center | {"needs": [{"skill": center["id"]}]} for center in centers]
        problem["resources"] = [{"id": worker, "skills": sorted(known)} for worker, known in skills.items()]
    return problem
