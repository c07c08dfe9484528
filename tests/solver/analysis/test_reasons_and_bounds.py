import pytest

from make_shop import stamp
from sheetshop_solver import (
    Bounds,
    Delay,
    MachineReport,
    MaterialNeed,
    StopReason,
)
from tests.shops import PLATE, job, points, shop
from tests.solver.examples import (
    BRAKE,
    HALF,
    LASER,
    ON_HOURS,
    WELD,
    bend,
    calendar,
    cut,
    having,
    only,
    sheet,
    solved,
    task,
    weld,
)


def test_a_late_jobs_time_is_split_by_cause():
    # Released at 10; "part" ends at 30, and the mate is there at 45. The sheet takes 5 + 20 + 15 s, until 85.
    # After 15 s of transfer the brake is closed until 120 and pinned until 150.
    jobs = [
        job("A", cut(20, transferDuration="15s"), bend(40), share=0.5, release=10, due=180, afterJobIds=["part"]),
        job("mate", cut(15), share=0.5, release=45),
        job("part", weld(30)),
        job("pinned", bend(30)),
    ]
    fixed = {"sheets": [sheet("S1", A=1, mate=1)], "tasks": [task("brake-1", "pinned", 120, 150)]}
    centers = [LASER | {"setupDuration": "5s"}, having(BRAKE, ON_HOURS), WELD]
    late, *others = only(shop(centers, jobs, fixed=fixed, calendars=[calendar(("06:02", "14:00"))])).report.jobs
    assert (late.lateness_seconds, [one.delay for one in others]) == (10, [None] * 3)
    assert late.delay == Delay(
        work_seconds=65,
        release_seconds=10,
        predecessor_seconds=20,
        sheet_seconds=30,
        queue_seconds={"brake": 30},
        closed_seconds=20,
        transfer_seconds=15,
        never_on_time=False,
    )


@pytest.mark.parametrize(("due", "never"), [(99, True), (100, False)])
def test_a_job_that_could_never_be_on_time_says_so(due, never):
    jobs = [job("A", bend(100), due=due), job("B", bend(10), deadlineTime=stamp(10))]
    assert only(shop([BRAKE], jobs)).report.jobs[0].delay.never_on_time is never


def test_machines_and_materials_are_reported():
    jobs = [job("A", cut(10), bend(100), share=0.9, due=0), job("B", cut(20), share=0.4, material="DC01")]
    report = only(shop([LASER | {"setupDuration": "5s"}, BRAKE], jobs, sheetTypes=[PLATE, HALF])).report
    assert report.machines == [MachineReport("laser-1", 30, 10, 75), MachineReport("brake-1", 100, 0, 15)]
    assert report.bottleneck_work_center_id == "brake"
    assert report.materials == [MaterialNeed("DC01", 4, "half", 1), MaterialNeed("S355", 4, "plate", 1)]


def test_bounds_count_large_parts_and_queues():
    # No two share a sheet, and they end at 10, 20 and 30.
    result = solved(shop([LASER], [job(name, cut(10), share=0.6, due=10) for name in "ABC"]))
    assert result.bounds == Bounds(3, pytest.approx(1.2), 30)
    assert (points(result), result.stop_reason) == ([(3, 30)], StopReason.OPTIMAL)
