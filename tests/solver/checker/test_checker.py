"""A legal schedule, worked out by hand, is broken in one way after another."""

from dataclasses import replace

import pytest

from sheetshop_solver import Metrics, Part, Schedule, Sheet, Task, check
from tests.shops import ORIGIN, PLATE, center, job, model, operation, shop

PROBLEM = model(
    shop(
        [center("laser", sheets=True, setupDuration="10s"), center("brake", 2, defaultChangeoverDuration="5s")],
        [
            job("A", operation("laser", 20), operation("brake", 30, setupClass="x"), share=0.5, due=80, weight=2),
            job("B", operation("laser", 20), share=0.25, release=5, partLengthMm=900, partWidthMm=300),
            job("C", operation("brake", machineDurations={"brake-1": "40s"}, setupClass="y")),
        ],
        sheetTypes=[
            PLATE,
            PLATE | {"id": "safe", "usableFraction": 0.74},
            PLATE | {"id": "alloy", "material": "AlMg3"},
            PLATE | {"id": "thin", "thicknessMm": 1},
            {"id": "square", "lengthMm": 880, "widthMm": 880},
        ],
    )
)
SHEET = Sheet("S", "plate", [Part("A", 1), Part("B", 1)])
CUT = Task("laser-1", "S", "", 0, ORIGIN + 5, ORIGIN + 55, 10)
BEND_C = Task("brake-1", "", "C", 0, ORIGIN, ORIGIN + 40, 0)
BEND_A = Task("brake-1", "", "A", 1, ORIGIN + 55, ORIGIN + 90, 5)
LEGAL = Schedule(Metrics(1, 0.25, 20, 1, 90, 0, 0), [SHEET], [BEND_C, CUT, BEND_A])


def with_sheet(**changes):
    return replace(LEGAL, sheets=[replace(SHEET, **changes)])


def with_task(task, by=0, **changes):
    moved = {"start_time": task.start_time + by, "end_time": task.end_time + by} | changes
    return replace(LEGAL, tasks=[replace(one, **moved) if one is task else one for one in LEGAL.tasks])


def test_the_legal_schedule_passes():
    assert check(PROBLEM, LEGAL) == []


@pytest.mark.parametrize(
    ("schedule", "fault"),
    [
        (replace(LEGAL, sheets=[SHEET, SHEET]), "an id of its own"),
        (with_sheet(sheet_type_id="gone"), "unknown type"),
        (with_sheet(parts=[Part("Z", 1)]), "unknown job"),
        (with_task(CUT, machine_id="gone"), "unknown machine"),
        (with_sheet(parts=[]), "is empty"),
        (with_sheet(parts=[*SHEET.parts, Part("C", 1)]), "mixes sheet routes"),
        (with_sheet(sheet_type_id="safe"), "overfull"),
        (with_sheet(sheet_type_id="alloy"), "another material or thickness"),
        (with_sheet(sheet_type_id="thin"), "another material or thickness"),
        (with_sheet(sheet_type_id="square"), "a part of job B is larger"),
        (with_sheet(parts=[Part("A", 1)]), "job B is not cut"),
        (with_sheet(parts=[Part("A", 1), Part("B", 2)]), "job B is not cut"),
        (replace(LEGAL, tasks=[CUT, BEND_A]), "operation 0 of job C has 0 tasks"),
        (replace(LEGAL, tasks=[*LEGAL.tasks, CUT]), "operation 0 of sheet S has 2 tasks"),
        (with_task(BEND_C, machine_id="brake-2"), "may not run on brake-2"),
        (with_task(BEND_A, machine_id="laser-1"), "may not run on laser-1"),
        (with_task(BEND_C, by=-1), "starts before the problem's startTime"),
        (with_task(BEND_C, by=16), "operation 1 of job A starts before brake-1 is free"),
        (with_task(BEND_A, end_time=ORIGIN + 85, setup_duration=0), "its 5 s of setup"),
        (with_task(CUT, end_time=ORIGIN + 54), "40 s of work"),
        (with_task(CUT, by=-1), "before job B is there"),
        (with_task(BEND_A, by=-1), "before job A is there"),
        *[
            (replace(LEGAL, metrics=replace(LEGAL.metrics, **{name: 3})), f"{name} is")
            for name in Metrics.__dataclass_fields__
        ],
    ],
)
def test_each_broken_rule_is_found(schedule, fault):
    assert fault in "\n".join(check(PROBLEM, schedule))
