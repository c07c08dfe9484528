"""What has happened stays true, and what a re-plan assumes is said.

The plan: one sheet with A and four parts of B is cut from 0 to 200. B is bent until 600, and welded until 1,400.
"""

import copy
from dataclasses import replace

import pytest
from google.protobuf.json_format import MessageToDict

from check_result import check as reference_check
from make_shop import stamp
from sheetshop_service.convert.to_messages import problem_message
from sheetshop_solver import InvalidInputError, Options, freeze, solve
from sheetshop_solver.model.options import CALM_OBJECTIVES
from tests.shops import ORIGIN, PLATE, as_json, center, job, model, operation, shop
from tests.solver.examples import (
    BRAKE,
    LASER,
    ON_HOURS,
    RECTANGLES,
    WELD,
    bend,
    calendar,
    cut,
    having,
    only,
    task,
    weld,
)

STEEL = {"material": "S355", "thicknessMm": 4}
A = job("A", cut(100), partLengthMm=1000, partWidthMm=600, **STEEL)
B = job("B", cut(100), bend(400), weld(800), partLengthMm=200, partWidthMm=200, quantity=4, **STEEL)
PROBLEM = shop([LASER, BRAKE, WELD], [A, B], nesting=RECTANGLES)
PLAN = only(PROBLEM)


def reported(one, *counts):
    return one | {"operations": [op | {"doneQuantity": n} for op, n in zip(one["operations"], counts, strict=True)]}


def down(work_center, start, end):
    return having(work_center, {"closures": [{"startTime": stamp(start), "endTime": stamp(end)}]})


def replanned(now, plan=PLAN, problem=PROBLEM, window=0, **changed):
    """The plan that is kept, and the notes."""
    frozen = freeze(model(problem | changed), plan, ORIGIN + now, window)
    result = solve(frozen.problem, Options(max_generations=2, hint=plan, objectives=CALM_OBJECTIVES))
    assert reference_check(MessageToDict(problem_message(frozen.problem)), as_json(result))[0] == []
    return result.kept, " | ".join(note.description for note in frozen.notes)


def work(schedule):
    return [(t.machine_id, t.start_time - ORIGIN, t.end_time - ORIGIN) for t in schedule.tasks]


def test_a_duration_that_is_raised_under_a_fact_lengthens_it():
    running, _ = replanned(300)
    slower = B | {"operations": [cut(100), bend(700), weld(800)]}
    kept, notes = replanned(400, running, jobs=[A, slower])
    assert work(kept)[1:] == [("brake-1", 200, 900), ("weld-1", 900, 1700)]
    assert "it ends there at" in notes


def test_a_breakdown_that_is_reported_late_for_finished_work_gets_a_note():
    finished, _ = replanned(700)
    kept, notes = replanned(800, finished, workCenters=[LASER, down(BRAKE, 300, 500), WELD])
    assert work(kept) == work(PLAN)
    assert "B: a closure leaves too little time for work that has been finished on brake-1" in notes


@pytest.mark.parametrize("change", [{"material": "DC01"}, {"thicknessMm": 5}])
def test_a_sheet_that_was_cut_from_other_steel_gets_a_note(change):
    assert "was cut from another material or thickness" in replanned(300, jobs=[A | change, B | change])[1]


def new_parts(schedule):
    return [(p.job_id, p.quantity) for one in schedule.sheets for p in one.parts if one.id != PLAN.sheets[0].id]


@pytest.mark.parametrize("now", [0, 1, 200, 400, 1400, 9000])
def test_if_nothing_is_new_nothing_changes_and_nothing_is_noted(now):
    kept, notes = replanned(now)
    assert (kept.tasks, kept.sheets, kept.report.movement.change_count, notes) == (PLAN.tasks, PLAN.sheets, 0, "")


@pytest.mark.parametrize("now", [300, 900, 1500])
def test_a_broken_brake_does_not_work_whenever_that_is_reported(now):
    kept, notes = replanned(now, workCenters=[LASER, down(BRAKE, 300, 1000), WELD])
    assert work(kept) == [("laser-1", 0, 200), ("brake-1", 200, 1300), ("weld-1", 1300, 2100)]
    assert "B: with the hours and the work that brake-1 has now" in notes


def test_a_repair_that_is_quicker_than_feared_brings_the_work_forward():
    feared, _ = replanned(300, workCenters=[LASER, down(BRAKE, 300, 1000), WELD])
    kept, _ = replanned(500, feared, workCenters=[LASER, down(BRAKE, 300, 500), WELD])
    assert ("brake-1", 200, 800) in work(kept)


def test_an_order_that_shrinks_is_not_cut_again():
    kept, notes = replanned(400, jobs=[A, B | {"quantity": 3}])
    assert (kept.sheets, work(kept)) == ([], [("brake-1", 200, 600), ("weld-1", 600, 1400)])
    assert notes == "B: the order is now for 3, which leaves 1 part spare; nothing is made again"
    assert (kept.report.movement.finished_sheet_count, kept.report.changes) == (1, [])


def test_a_part_that_is_added_passes_each_step_after_those_on_the_machine():
    brakes = center("brake", 2)
    kept, notes = replanned(400, jobs=[A, B | {"quantity": 5}], workCenters=[LASER, brakes, WELD])
    # A fifth of the cutting and the bending. The other four are on brake-1 until 600, and all five are welded together.
    assert (new_parts(kept), work(kept)) == (
        [("B", 1)],
        [("laser-1", 400, 420), ("brake-1", 600, 680), ("weld-1", 680, 1480)],
    )
    assert "grown from 4 to 5" in notes
    again, notes = replanned(410, kept, jobs=[A, B | {"quantity": 5}], workCenters=[LASER, brakes, WELD])
    assert (work(again), "brake-1 is taken to be busy until" in notes) == (work(kept), True)


def test_an_order_that_shrinks_back_while_its_extra_part_is_bent_goes_on():
    grown, _ = replanned(400, jobs=[A, B | {"quantity": 5}])
    kept, _ = replanned(640, grown)
    assert work(kept) == [("weld-1", 700, 1500)]  # the part on the brake is now a quarter of 400 s


def test_a_closure_does_not_hold_up_a_task_that_takes_no_time():
    problem = shop([down(BRAKE, 0, 100)], [job("X", bend(0))])
    kept, notes = replanned(1, plan := only(problem), problem)
    assert (work(plan), work(kept), notes) == ([("brake-1", 0, 0)], [("brake-1", 0, 0)], "")


def test_the_steel_of_a_finished_order_is_neither_waste_nor_an_offcut():
    kept, notes = replanned(400, jobs=[B])
    assert (kept.metrics.waste_area_m2, kept.sheets, notes) == (0, [], "")
    assert work(kept) == [("brake-1", 200, 600), ("weld-1", 600, 1400)]


def test_an_order_that_goes_while_it_is_cut_is_waste_but_no_offcut():
    kept, notes = replanned(100, jobs=[B])
    assert (kept.sheets[0].reusable, kept.metrics.waste_area_m2) == (PLAN.sheets[0].reusable, pytest.approx(0.84))
    assert "A: its parts on sheet S1, which is under way, count as waste" in notes


def test_an_assembly_need_not_wait_for_a_part_that_has_left():
    problem = shop([BRAKE, WELD], [job("part", bend(10)), job("whole", weld(10), afterJobIds=["part"])])
    kept, _ = replanned(10, only(problem), problem, jobs=problem["jobs"][1:])
    assert work(kept) == [("weld-1", 10, 20)]


@pytest.mark.parametrize(
    ("now", "expected"), [(700, [("weld-1", 600, 1400)]), (400, [("new-1", 400, 600), ("weld-1", 600, 1400)])]
)
def test_what_a_machine_has_done_stays_done_when_it_goes(now, expected):
    kept, notes = replanned(now, workCenters=[LASER, BRAKE | {"machines": [{"id": "new-1"}]}, WELD])
    assert (work(kept), new_parts(kept)) == (expected, [])
    assert "brake-1 has gone" in notes


def test_a_sheet_stays_cut_when_its_type_goes():
    kept, notes = replanned(400, sheetTypes=[PLATE | {"id": "other"}])
    assert (kept.sheets, work(kept)[0]) == ([], ("brake-1", 200, 600))
    assert "its parts count as cut" in notes


@pytest.mark.parametrize(
    ("route", "expected"),
    [
        ([cut(100), bend(400), operation("mill", 50), weld(800)], [("mill-1", 600, 650), ("weld-1", 650, 1450)]),
        ([cut(100), operation("mill", 50), bend(400), weld(800)], [("brake-1", 200, 600), ("weld-1", 600, 1400)]),
    ],
)
def test_a_step_that_is_put_into_a_route_is_done_only_if_the_job_has_not_passed_it(route, expected):
    kept, _ = replanned(400, jobs=[A, B | {"operations": route}], workCenters=[LASER, BRAKE, WELD, center("mill")])
    assert (work(kept)[-2:], new_parts(kept)) == (expected, [])


@pytest.mark.parametrize(
    ("now", "counts", "expected", "note"),
    [
        (400, (4, 0, 0), [("brake-1", 200, 600), ("weld-1", 600, 1400)], ""),  # not reported until it ends
        (400, (4, 1, 0), [("brake-1", 200, 700), ("weld-1", 700, 1500)], ""),  # three are left from now
        (400, (4, 4, 0), [("weld-1", 400, 1200)], ""),
        (700, (4, 2, 0), [("brake-1", 700, 900), ("weld-1", 900, 1700)], "fewer parts are through brake"),
        (100, (4, 4, 2), [("weld-1", 100, 500)], "more parts are through brake"),
        (
            700,
            (3, 3, 0),
            [("laser-1", 700, 725), ("brake-1", 725, 825), ("weld-1", 825, 1625)],
            "fewer parts are through laser",
        ),
    ],
)
def test_what_is_reported_wins(now, counts, expected, note):
    kept, notes = replanned(now, jobs=[reported(A, 1), reported(B | {"dueTime": stamp(0)}, *counts)])
    assert (work(kept), note in notes, bool(notes)) == (expected, True, bool(note))


def test_a_plan_that_was_never_begun_keeps_its_sheet():
    kept, _ = replanned(400, jobs=[reported(A, 0), reported(B, 0, 0, 0)])
    assert (kept.sheets, work(kept)[0], kept.report.movement.change_count) == (PLAN.sheets, ("laser-1", 400, 600), 0)


def test_a_job_that_reports_nothing_beside_one_that_does_is_named():
    assert "A: no done quantities are given" in replanned(400, jobs=[A, reported(B, 4, 0, 0)])[1]


def test_a_sheet_that_was_cut_never_lends_its_id_to_another():
    problem = shop([LASER], [A], nesting=RECTANGLES)
    plan = only(problem)
    names = {"S1"}
    for now in (100, 300):
        plan, _ = replanned(now, plan, problem)  # it is cut
        plan, _ = replanned(now, plan, problem, jobs=[reported(A, 0)])  # and scrapped
        names.update(one.id for one in plan.sheets)
    assert len(names) == 3


def test_a_machine_keeps_the_tool_of_its_last_job_through_any_number_of_replans():
    brake = BRAKE | {"defaultChangeoverDuration": "50s"}
    jobs = [
        job(name, bend(10, setupClass=tool), due=0, release=at)
        for name, tool, at in (("X", "a", 0), ("Y", "b", 20), ("Z", "b", 500))
    ]
    problem = shop([brake], jobs)
    plan = only(problem)
    for now in (100, 200):
        plan, _ = replanned(now, plan, problem, jobs=[jobs[0], jobs[2]])
        assert work(plan) == [("brake-1", 500, 510)]


def test_a_wait_between_steps_outlasts_the_task_before_it():
    lot = job("A", bend(10, transferDuration="500s"), weld(10), due=0)
    problem = shop([BRAKE, WELD], [lot])
    plan, _ = replanned(100, only(problem), problem, jobs=[reported(lot, 1, 0)])
    assert work(plan) == work(replanned(200, plan, problem)[0]) == [("weld-1", 510, 520)]


def test_a_task_that_ran_long_delays_what_follows_it():
    kept, notes = replanned(700, fixed={"tasks": [task("laser-1", "S1", 0, 250)]})
    assert (work(kept), "held up" in notes) == (
        [("laser-1", 0, 250), ("brake-1", 250, 650), ("weld-1", 650, 1450)],
        True,
    )


def test_the_stock_is_said_to_be_that_of_now():
    assert "the stock of plate, 3, is taken to be what is left" in replanned(400, sheetTypes=[PLATE | {"stock": 3}])[1]


def test_a_fault_is_named_in_the_problem_as_it_was_given():
    broken = copy.deepcopy(B)
    broken["operations"][2]["workCenterId"] = "wield"
    with pytest.raises(InvalidInputError, match=r"^jobs\[1\].operations\[2\].workCenterId \(B\)"):
        replanned(400, jobs=[A, broken])


def test_a_plan_of_bare_sheets_and_tasks_will_do():
    bare = replace(PLAN, report=None, start_time=None, next_sheet_number=0)
    assert new_parts(replanned(400, bare, jobs=[A, B | {"quantity": 5}])[0]) == [("B", 1)]


def test_an_assembly_stays_free_of_a_part_that_left_some_replans_ago():
    problem = shop([BRAKE, WELD], [job("part", bend(10)), job("whole", weld(90), afterJobIds=["part"])])
    plan = only(problem)
    for now in (10, 20):
        plan, notes = replanned(now, plan, problem, jobs=problem["jobs"][1:])
    assert (work(plan), "comes after part, which is not in the problem" in notes) == ([("weld-1", 10, 100)], True)


def test_an_assembly_has_not_started_while_its_part_is_reported_unfinished():
    part = job("part", bend(100), quantity=4)
    problem = shop([BRAKE, WELD], [part, job("whole", weld(90), afterJobIds=["part"])])
    kept, _ = replanned(120, only(problem), problem, jobs=[reported(part, 2), problem["jobs"][1]])
    assert work(kept) == [("brake-1", 120, 170), ("weld-1", 170, 260)]


@pytest.mark.parametrize("same_plan", [True, False])
def test_a_problem_that_was_frozen_can_be_frozen_again(same_plan):
    once = freeze(model(PROBLEM | {"jobs": [B]}), PLAN, ORIGIN + 400).problem
    plan = PLAN if same_plan else solve(once, Options(max_generations=1, hint=PLAN)).kept
    twice = freeze(once, plan, ORIGIN + 700).problem
    assert (work(twice.fixed), twice.jobs) == ([("brake-1", 200, 600), ("weld-1", 600, 1400)], once.jobs)


@pytest.mark.parametrize(
    ("changed", "end"),
    [
        ({"workCenters": [LASER, down(BRAKE, 460, 5000), WELD]}, 5440),
        ({"workCenters": [LASER, having(BRAKE, ON_HOURS), WELD], "calendars": [calendar(("06:00", "06:10"))]}, 86_700),
    ],
)
def test_a_task_that_runs_long_keeps_the_time_that_it_has_left(changed, end):
    overrun, _ = replanned(400, fixed={"tasks": [task("brake-1", "B", 200, 900, 1)]})
    assert ("brake-1", 200, end) in work(replanned(450, overrun, **changed)[0])


def test_a_machine_that_is_behind_has_not_come_to_its_next_job():
    jobs = [job(name, bend(100), quantity=4, due=due) for name, due in (("X", 100), ("Y", 200))]
    problem = shop([BRAKE], jobs)
    kept, notes = replanned(150, only(problem), problem, jobs=[reported(jobs[0], 1), reported(jobs[1], 0)])
    assert (work(kept), kept.report.changes) == ([("brake-1", 150, 225), ("brake-1", 225, 325)], [])
    assert "Y: taken not to have started on brake-1" in notes


def test_a_reported_order_that_grows_on_its_machine_takes_longer_there():
    problem = shop([BRAKE], [job("X", bend(400), quantity=4)])
    kept, notes = replanned(100, only(problem), problem, jobs=[reported(job("X", bend(4000), quantity=40), 0)])
    assert (work(kept), "grown while on brake-1" in notes) == ([("brake-1", 0, 4000)], True)


def test_a_step_that_moves_to_another_work_centre_is_not_done_again():
    moved = B | {"operations": [cut(100), operation("mill", 400), weld(800)]}
    kept, notes = replanned(700, jobs=[A, moved], workCenters=[LASER, BRAKE, WELD, center("mill")])
    assert (work(kept), "stays done" in notes) == ([("weld-1", 600, 1400)], True)


@pytest.mark.parametrize(
    ("gone", "expected", "note"),
    [(1, [("laser-1", 0, 100), ("new-1", 150, 350)], "starts again"), (0, [], "see to deburr")],
)
def test_a_sheets_later_step_is_planned_or_named_when_a_machine_goes(gone, expected, note):
    centers = [LASER, center("deburr", sheets=True)]
    problem = shop(centers, [job("X", cut(100), operation("deburr", 200), share=1)])
    changed = [one | {"machines": [{"id": "new-1"}]} if n == gone else one for n, one in enumerate(centers)]
    kept, notes = replanned(100 + 50 * gone, only(problem), problem, workCenters=changed)
    assert (work(kept), note in notes) == (expected, True)


def test_a_release_that_is_taken_back_does_not_come_back_from_the_plan():
    plan, _ = replanned(700, jobs=[A, reported(B | {"releaseTime": stamp(5000), "dueTime": stamp(0)}, 4, 2, 0)])
    assert freeze(model(PROBLEM), plan, ORIGIN + 800).problem.jobs[1].release_time is None


def test_a_fixed_task_may_name_a_sheet_of_the_plan_whose_other_job_has_gone():
    kept, _ = replanned(700, jobs=[B], fixed={"tasks": [task("laser-1", "S1", 0, 250)]})
    assert work(kept) == [("brake-1", 250, 650), ("weld-1", 650, 1450)]
