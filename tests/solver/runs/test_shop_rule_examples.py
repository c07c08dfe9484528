"""Small problems for each plant rule, with answers worked out by hand. Time 0 is a Monday, 06:00 in Amsterdam."""

from dataclasses import replace

import pytest

from check_result import check as reference_check
from make_shop import stamp
from sheetshop_solver import (
    Algorithm,
    Bounds,
    Delay,
    MachineReport,
    MaterialNeed,
    Movement,
    Objective,
    Options,
    StopReason,
    replay,
    solve,
)
from sheetshop_solver.model.options import VARIANTS
from tests.shops import DAYS, ORIGIN, PLATE, as_json, center, job, model, operation, points, shop, stored

HOUR, DAY = 3600, 86_400
WASTE, TARDINESS, EARLINESS, ENERGY, MAKESPAN = Objective
LASER, BRAKE, WELD = center("laser", sheets=True), center("brake"), center("weld")
RECTANGLES = {"mode": "NESTING_MODE_RECTANGLES"}
HALF = {"id": "half", "lengthMm": 1000, "widthMm": 500}


def cut(seconds=0, **more):
    return operation("laser", seconds, **more)


def bend(seconds, **more):
    return operation("brake", seconds, **more)


def weld(seconds, **more):
    return operation("weld", seconds, **more)


def rectangle(name, length, width, **more):
    return job(name, cut(10), material="S355", thicknessMm=4, partLengthMm=length, partWidthMm=width, **more)


def calendar(*shifts, days=DAYS, closed=(), name="hours", zone="Europe/Amsterdam"):
    return {
        "id": name,
        "timeZone": zone,
        "shifts": [{"days": days, "start": start, "end": end} for start, end in shifts],
        "closures": [{"startTime": stamp(start), "endTime": stamp(end)} for start, end in closed],
    }


def having(work_center, *machines):
    """The work centre with one machine for each set of fields."""
    return work_center | {"machines": [{"id": f"{work_center['id']}-{n}", **m} for n, m in enumerate(machines, 1)]}


ON_HOURS = {"calendarId": "hours"}


def task(machine, subject, start, end, index=0):
    key = "sheetId" if machine.startswith("laser") else "jobId"
    return {
        "machineId": machine,
        key: subject,
        "operationIndex": index,
        "startTime": stamp(start),
        "endTime": stamp(end),
    }


def sheet(name, kind="plate", **parts):
    return {"id": name, "sheetTypeId": kind, "parts": [{"jobId": j, "quantity": n} for j, n in parts.items()]}


def solved(problem, **options):
    result = solve(model(problem), Options(**{"max_generations": 10, **options}))
    if result.schedules:
        assert reference_check(problem, as_json(result))[0] == []
    return result


def only(problem, **options):
    [schedule] = solved(problem, **options).schedules
    return schedule


def spans(schedule, name):
    """Of a job's own tasks."""
    return [(t.start_time - ORIGIN, t.end_time - ORIGIN) for t in schedule.tasks if t.job_id == name]


def ends(schedule):
    return {one.job_id: one.completion_time - ORIGIN for one in schedule.report.jobs}


def types(schedule):
    return sorted(one.sheet_type_id for one in schedule.sheets)


def front(problem, *objectives, **options):
    schedules = solved(problem, objectives=objectives, **options).schedules
    return [tuple(round(getattr(one.metrics, name.value), 6) for name in objectives) for one in schedules]


# Calendars and transfers


@pytest.mark.parametrize(
    ("hours", "work", "span"),
    [
        (calendar(("06:00", "07:00")), HOUR, (0, HOUR)),  # ends with the shift, not at the next one's start
        (calendar(("06:00", "07:00")), HOUR + 1, (0, DAY + 1)),
        (calendar(("08:00", "09:00")), 60, (2 * HOUR, 2 * HOUR + 60)),
        (calendar(("06:00", "08:00"), ("07:00", "09:00")), 4 * HOUR, (0, DAY + HOUR)),  # an overlap counts once
        (calendar(("22:00", "07:00"), days=["SUNDAY"]), 2 * HOUR, (0, 6 * DAY + 17 * HOUR)),  # last night's shift
        (calendar(("06:00", "06:00"), days=["MONDAY"]), DAY, (0, DAY)),
        (calendar(("00:00", "24:00"), closed=[(10, 30), (20, 50)]), 100, (0, 140)),
        (calendar(("06:00", "14:00"), zone="Asia/Kolkata"), 4 * HOUR, (0, 20 * HOUR)),  # it is 10:30 there
    ],
)
@pytest.mark.parametrize("algorithm", [Algorithm.GDE3, Algorithm.EDD])
def test_work_is_done_in_working_hours(hours, work, span, algorithm):
    problem = shop([having(BRAKE, ON_HOURS)], [job("A", bend(work), due=0)], calendars=[hours])
    assert spans(only(problem, algorithm=algorithm), "A") == [span]


def test_the_night_on_which_the_clocks_go_back_is_an_hour_longer():
    problem = shop(
        [having(BRAKE, ON_HOURS)], [job("A", bend(9 * HOUR), due=0)], calendars=[calendar(("22:00", "06:00"))]
    )
    [schedule] = as_json(solved(problem | {"startTime": "2027-10-30T20:00:00Z"}))["schedules"]
    assert schedule["tasks"][0]["endTime"] == "2027-10-31T05:00:00Z"


def test_a_slow_machine_that_is_open_beats_a_fast_one_that_closes():
    step = bend(0, machineDurations={"brake-1": "120s", "brake-2": "600s"})
    problem = shop([having(BRAKE, ON_HOURS, {})], [job("A", step, due=0)], calendars=[calendar(("06:00", "06:01"))])
    assert ends(only(problem)) == {"A": 600}


def test_the_job_that_fits_before_closing_time_goes_first():
    # A is a day late in any order. B is on time only before it.
    jobs = [job("A", bend(700), due=100), job("B", bend(300), due=400)]
    problem = shop([having(BRAKE, ON_HOURS)], jobs, calendars=[calendar(("06:00", "06:10"))])
    assert ends(only(problem)) == {"B": 300, "A": DAY + 400}


@pytest.mark.parametrize("warm_start", [True, False])
def test_a_machine_that_closes_for_good_gets_only_what_it_can_finish(warm_start):
    hours = calendar(("00:00", "24:00"))
    hours["closures"] = [{"startTime": stamp(100), "endTime": "9999-12-31T00:00:00Z"}]
    jobs = [job(name, bend(seconds), due=0) for name, seconds in (("A", 100), ("B", 150), ("C", 200))]
    problem = shop([having(BRAKE, ON_HOURS, {})], jobs, calendars=[hours])
    assert ends(only(problem, warm_start=warm_start)) == {"A": 100, "B": 150, "C": 350}


def test_a_transfer_runs_on_the_clock_and_holds_no_machine():
    jobs = [job("A", bend(60, transferDuration="7200s"), weld(10), due=0, weight=5), job("B", bend(100), due=0)]
    problem = shop([having(BRAKE, ON_HOURS), WELD], jobs, calendars=[calendar(("06:00", "06:05"))])
    assert ends(only(problem)) == {"A": 7270, "B": 160}


def test_a_sheet_waits_for_the_longest_transfer_among_its_jobs():
    # Together: cut by 20, picked from 520 to 540. Apart, A is through at 20.
    jobs = [
        job("A", cut(10), operation("pick", 10), share=0.5, due=20),
        job("B", cut(10, transferDuration="500s"), operation("pick", 10), share=0.5),
    ]
    assert points(solved(shop([LASER, center("pick", sheets=True)], jobs))) == [(1, 520), (2, 0)]


# Lots, stock and types


def test_a_large_lot_is_bent_after_its_last_sheet():
    # Three parts to a sheet: 3 setups of 5 s and 70 s of cutting.
    problem = shop(
        [LASER | {"setupDuration": "5s"}, BRAKE], [job("A", cut(70), bend(10), share=0.3, quantity=7, due=0)]
    )
    schedule = only(problem)
    assert (len(schedule.sheets), spans(schedule, "A")) == (3, [(85, 95)])


def test_another_job_fills_the_last_sheet_of_a_large_lot():
    jobs = [job("A", cut(40), share=0.3, quantity=4), job("B", cut(10), share=0.7)]
    assert points(solved(shop([LASER], jobs))) == [(2, 0)]


@pytest.mark.parametrize(("splittable", "sheets"), [(False, 3), (True, 2)])
def test_only_a_splittable_lot_fills_the_room_beside_others(splittable, sheets):
    jobs = [job(name, cut(10), share=0.7) for name in "AB"]
    jobs.append(job("C", cut(10), share=0.1, quantity=6, splittable=splittable))
    assert points(solved(shop([LASER], jobs))) == [(sheets, 0)]


def test_a_splittable_lot_is_cut_on_two_machines_at_once():
    problem = shop([center("laser", 2, True)], [job("A", cut(100), share=0.1, quantity=10, splittable=True, due=50)])
    assert points(solved(problem)) == [(1, 50), (2, 0)]


def test_the_smallest_type_that_holds_the_parts_is_chosen():
    problem = shop([LASER], [job("A", cut(), share=0.9), job("B", cut(), share=0.4)], sheetTypes=[PLATE, HALF])
    assert types(only(problem)) == ["half", "plate"]


def test_two_small_sheets_beat_one_large_one():
    small = {"id": "small", "lengthMm": 600, "widthMm": 500}
    problem = shop([LASER], [job(name, cut(), share=0.3) for name in "AB"], sheetTypes=[PLATE, small])
    assert types(only(problem)) == ["small", "small"]


@pytest.mark.parametrize(("stock", "used"), [(0, ["plate"] * 2), (1, ["half", "plate"]), (2, ["half"] * 2)])
def test_remnants_are_used_while_they_last(stock, used):
    jobs = [job("A", cut(), share=0.4), job("B", cut(), share=0.4, material="DC01")]
    assert types(only(shop([LASER], jobs, sheetTypes=[PLATE, HALF | {"stock": stock}]))) == used


def test_the_last_large_sheet_is_kept_for_the_job_that_needs_it():
    jobs = [job("A", cut(10), share=0.4, quantity=2, due=10), job("B", cut(10), share=0.9, release=100)]
    schedule = only(shop([LASER], jobs, sheetTypes=[PLATE | {"stock": 1}, HALF]))
    assert (types(schedule), schedule.metrics.weighted_tardiness_seconds) == (["half", "half", "plate"], 0)


def test_stock_cuts_off_the_wasteful_end_of_the_front():
    jobs = [job("A", cut(10), share=0.5, due=10), job("B", cut(10), share=0.5, release=100)]
    assert points(solved(shop([LASER], jobs))) == [(1, 110), (2, 0)]
    assert points(solved(shop([LASER], jobs, sheetTypes=[PLATE | {"stock": 1}]))) == [(1, 110)]


def test_a_shortage_across_materials_is_proven():
    jobs = [job("A", cut(), share=0.1), job("B", cut(), share=0.1, material="DC01")]
    result = solved(shop([LASER], jobs, sheetTypes=[PLATE | {"stock": 1}]))
    [conflict] = result.infeasibility.conflicts
    assert (result.infeasibility.proven, conflict.job_ids, conflict.sheet_type_ids) == (True, ["A", "B"], ["plate"])
    assert (result.schedules, len(result.nearest.sheets)) == ([], 2)


# Rectangles


@pytest.mark.parametrize(("locked", "sheets"), [(False, 1), (True, 2)])
def test_a_locked_grain_can_cost_a_sheet(locked, sheets):
    jobs = [rectangle("A", 1000, 600, grainLocked=True), rectangle("B", 400, 1000, grainLocked=locked)]
    assert points(solved(shop([LASER], jobs, nesting=RECTANGLES))) == [(sheets, 0)]


@pytest.mark.parametrize(("gap", "margin", "sheets"), [(10, 5, 1), (10.5, 5, 4), (10, 5.5, 4)])
def test_gap_and_margin_count_to_the_millimetre(gap, margin, sheets):
    # 5 + 490 + 10 + 490 + 5 = 1000
    nesting = RECTANGLES | {"gapMm": gap, "marginMm": margin}
    assert points(solved(shop([LASER], [rectangle("A", 490, 490, quantity=4)], nesting=nesting))) == [(sheets, 0)]


def test_the_reusable_rectangle_is_a_gap_clear_of_the_parts():
    [used] = only(shop([LASER], [rectangle("A", 1000, 300)], nesting=RECTANGLES | {"gapMm": 10})).sheets
    assert sorted([used.reusable.length_mm, used.reusable.width_mm]) == [690, 1000]


# Assemblies and deadlines


def test_the_parts_of_an_urgent_assembly_go_first():
    jobs = [job("other", bend(100), due=250), job("left", bend(50)), job("right", bend(50))]
    jobs.append(job("frame", weld(20), due=120, afterJobIds=["left", "right"]))
    schedule = only(shop([BRAKE, WELD], jobs))
    assert (spans(schedule, "frame"), spans(schedule, "other")) == ([(100, 120)], [(100, 200)])


def test_a_job_shares_no_sheet_with_one_that_it_comes_after():
    jobs = [job("A", cut(10), share=0.1), job("B", bend(10), afterJobIds=["A"])]
    jobs.append(job("C", cut(10), share=0.1, afterJobIds=["B"], due=0))
    assert points(solved(shop([LASER, BRAKE], jobs))) == [(2, 30)]


def test_a_deadline_outranks_any_weight():
    jobs = [job("A", bend(100), due=100, weight=1000), job("B", bend(100), weight=0, deadlineTime=stamp(100))]
    assert ends(only(shop([BRAKE], jobs))) == {"B": 100, "A": 200}


def test_a_deadline_can_cost_a_sheet():
    jobs = [job("A", cut(10), share=0.5, deadlineTime=stamp(10)), job("B", cut(10), share=0.5)]
    assert points(solved(shop([LASER], jobs))) == [(2, 0)]


def test_a_deadline_that_only_a_divided_lot_can_meet_is_met():
    lot = job("A", cut(90), share=0.1, quantity=9, splittable=True, deadlineTime=stamp(30))
    assert points(solved(shop([center("laser", 3, True)], [lot]))) == [(3, 0)]


@pytest.mark.parametrize(
    ("others", "seconds", "named"),
    [
        ([], 101, ["A"]),
        ([job("B", bend(51), deadlineTime=stamp(100))], 50, ["A", "B"]),
        ([job("B", weld(1), deadlineTime=stamp(100), afterJobIds=["A"])], 100, ["B"]),
    ],
)
def test_a_deadline_missed_by_a_second_is_proven(others, seconds, named):
    result = solved(shop([BRAKE, WELD], [job("A", bend(seconds), deadlineTime=stamp(100)), *others]))
    assert result.infeasibility.proven
    assert [one.job_ids for one in result.infeasibility.conflicts] == [named]
    assert (result.nearest.metrics.makespan_seconds, len(result.nearest.violations)) == (101, 1)
    assert solved(shop([BRAKE, WELD], [job("A", bend(seconds - 1), deadlineTime=stamp(100)), *others])).schedules


def test_deadlines_that_only_a_changeover_breaks_are_not_found_and_not_proven():
    jobs = [job(name, bend(50, setupClass=name), deadlineTime=stamp(100)) for name in "AB"]
    result = solved(shop([BRAKE | {"defaultChangeoverDuration": "5s"}], jobs))
    assert (result.schedules, result.infeasibility.proven) == ([], False)
    assert result.infeasibility.conflicts == result.nearest.violations
    assert result.nearest.metrics.makespan_seconds == 105


# Facts and pins


def test_a_running_task_holds_its_machine_and_leaves_its_class():
    jobs = [job("A", bend(5, setupClass="a")), job("B", bend(10, setupClass="b"), due=0)]
    fixed = {"tasks": [task("brake-1", "A", -500, 40)]}
    schedule = only(shop([BRAKE | {"defaultChangeoverDuration": "7s"}], jobs, fixed=fixed))
    assert (spans(schedule, "A"), spans(schedule, "B")) == ([(-500, 40)], [(40, 57)])


def test_a_problem_of_facts_alone_is_solved_though_they_overlap_and_miss_deadlines():
    jobs = [job(name, bend(100), due=-30, deadlineTime=stamp(-30)) for name in "AB"]
    fixed = {"tasks": [task("brake-1", "A", -50, -10), task("brake-1", "B", -40, -20)]}
    assert points(solved(shop([BRAKE], jobs, fixed=fixed))) == [(0, 30)]


@pytest.mark.parametrize(("start", "feasible"), [(-1, True), (0, False)])
def test_a_fixed_sheet_takes_from_stock_until_it_is_started(start, feasible):
    fixed = {"sheets": [sheet("S1", A=1)], "tasks": [task("laser-1", "S1", start, 10)]}
    jobs = [job(name, cut(10), share=0.1) for name in "AB"]
    result = solved(shop([LASER], jobs, sheetTypes=[PLATE | {"stock": 1}], fixed=fixed))
    assert (bool(result.schedules), result.infeasibility is None) == (feasible, feasible)


def test_the_rest_of_a_lot_that_is_partly_cut_is_planned():
    fixed = {"sheets": [sheet("S1", A=2)], "tasks": [task("laser-1", "S1", -100, -80)]}
    schedule = only(shop([LASER, BRAKE], [job("A", cut(50), bend(5), share=0.4, quantity=5, due=0)], fixed=fixed))
    assert (len(schedule.sheets), spans(schedule, "A")) == (3, [(30, 35)])


@pytest.mark.parametrize(("seconds", "span"), [(80, (0, 80)), (81, (180, 281))])
def test_work_goes_before_a_pin_only_if_it_fits_the_gap(seconds, span):
    # The pin has 20 s to spare, which is the changeover from b.
    jobs = [job("A", bend(80, setupClass="a")), job("B", bend(seconds, setupClass="b"), due=0)]
    brake = BRAKE | {"defaultChangeoverDuration": "20s"}
    fixed = {"tasks": [task("brake-1", "A", 80, 180)]}
    schedule = only(shop([brake], jobs, fixed=fixed))
    assert spans(schedule, "B") == [span]


def test_a_pin_without_time_for_a_changeover_keeps_other_classes_out_of_the_gap_before_it():
    jobs = [job("A", bend(50, setupClass="a")), job("B", bend(10, setupClass="b"), due=0)]
    jobs.append(job("C", bend(30, setupClass="c"), due=5000))
    problem = shop(
        [BRAKE | {"defaultChangeoverDuration": "20s"}], jobs, fixed={"tasks": [task("brake-1", "A", 500, 550)]}
    )
    assert spans(only(problem), "B") == [(550, 580)]


def test_a_job_of_the_pins_class_bridges_the_changeover():
    jobs = [job("A", bend(50, setupClass="a")), job("B", bend(10, setupClass="b"), due=0)]
    jobs.append(job("C", bend(30, setupClass="a"), due=5000))
    problem = shop(
        [BRAKE | {"defaultChangeoverDuration": "20s"}], jobs, fixed={"tasks": [task("brake-1", "A", 500, 550)]}
    )
    assert spans(only(problem), "B") == [(0, 10)]


def test_earlier_operations_make_way_for_a_pin():
    jobs = [job("A", bend(50), weld(10)), job("B", bend(50), due=0, weight=9)]
    schedule = only(shop([BRAKE, WELD], jobs, fixed={"tasks": [task("weld-1", "A", 60, 70, index=1)]}))
    assert (spans(schedule, "A"), spans(schedule, "B")) == ([(0, 50), (60, 70)], [(50, 100)])


def test_a_pin_that_its_job_cannot_reach_is_proven():
    fixed = {"tasks": [task("weld-1", "A", 49, 59, index=1)]}
    why = solved(shop([BRAKE, WELD], [job("A", bend(50), weld(10))], fixed=fixed)).infeasibility
    assert why.proven
    assert f"cannot be there before {stamp(50)}" in why.conflicts[0].description


def test_a_fixed_sheet_without_a_task_is_planned_and_takes_no_more_parts():
    jobs = [job("A", cut(10), share=0.1, due=20), job("B", cut(10), share=0.1, due=10)]
    schedule = only(shop([LASER], jobs, fixed={"sheets": [sheet("S1", A=1)]}))
    assert [(one.id, len(one.parts)) for one in schedule.sheets] == [("S2", 1), ("S1", 1)]


# Hints


def slack_shop(*more):
    jobs = [job(f"J{n}", cut(20 + n), bend(50 + 7 * n), share=0.5, due=DAY - n) for n in range(6)]
    return shop([center("laser", 2, True), center("brake", 2)], [*jobs, *more])


def postponed(schedule, seconds):
    tasks = [replace(t, start_time=t.start_time + seconds, end_time=t.end_time + seconds) for t in schedule.tasks]
    return replace(schedule, tasks=tasks)


@pytest.mark.parametrize("wait", [0, HOUR])
def test_without_a_gain_work_does_not_move(wait):
    hint = postponed(only(slack_shop(), warm_start=False, seed=7), wait)
    schedule = only(slack_shop(), hint=hint)
    assert (schedule.tasks, schedule.report.movement) == (hint.tasks, Movement(12, 0, 0, 0))


@pytest.mark.parametrize("wait", [0, HOUR])
@pytest.mark.parametrize("due", [None, 5 * HOUR, 2 * DAY])
def test_a_new_job_in_a_slack_shop_moves_nothing(wait, due):
    hint = postponed(only(slack_shop(), warm_start=False, seed=7), wait)
    schedule = only(slack_shop(job("new", cut(30), bend(40), share=1, due=due)), hint=hint)
    assert schedule.report.movement == Movement(12, 0, 0, 0)


def test_a_job_that_has_gone_moves_nothing():
    jobs = [job(name, bend(100), due=DAY) for name in "ABC"]
    hint = only(shop([BRAKE], jobs))
    assert only(shop([BRAKE], jobs[1:]), hint=hint).report.movement == Movement(2, 0, 0, 0)


def test_a_rush_job_moves_only_what_is_in_its_way():
    jobs = [job("A", bend(100), due=DAY), job("B", weld(100), due=DAY)]
    hint = only(shop([BRAKE, WELD], jobs))
    schedule = only(shop([BRAKE, WELD], [*jobs, job("rush", bend(30), due=30)]), hint=hint)
    assert (ends(schedule), schedule.report.movement) == ({"rush": 30, "A": 130, "B": 100}, Movement(2, 1, 30, 0))


def test_a_hint_of_another_problem_does_no_harm():
    hint = only(shop([WELD], [job("J0", weld(10), weld(10), weld(10)), job("stranger", weld(5))]))
    assert points(solved(slack_shop(), hint=hint)) == [(3, 0)]


# Objectives


def test_earliness_makes_work_wait():
    # Both are due at 1000. The lighter one is early by the other's 100 s.
    jobs = [job("A", bend(100), due=1000, weight=3), job("B", bend(100), due=1000)]
    assert front(shop([BRAKE], jobs), TARDINESS, EARLINESS)[0] == (0, 100)


def test_waiting_stops_short_of_closing_time():
    # Due at 15:00, but the shift ends at 14:00.
    problem = shop(
        [having(BRAKE, ON_HOURS)], [job("A", bend(600), due=9 * HOUR)], calendars=[calendar(("06:00", "14:00"))]
    )
    assert front(problem, TARDINESS, EARLINESS)[0] == (0, pytest.approx(HOUR, abs=60))


def test_waiting_stops_at_the_deadline():
    problem = shop([BRAKE], [job("A", bend(100), due=1000, deadlineTime=stamp(600))])
    assert front(problem, TARDINESS, EARLINESS) == [(0, 400)]


def test_energy_trades_a_fast_machine_against_a_frugal_one():
    step = bend(0, machineDurations={"brake-1": "3600s", "brake-2": "7200s"})
    problem = shop([having(BRAKE, {"powerKw": 10}, {"powerKw": 2})], [job("A", step, due=HOUR)])
    assert front(problem, ENERGY, TARDINESS) == [(4, HOUR), (10, 0)]


def test_work_waits_so_that_a_machine_does_not_idle():
    jobs = [job("A", bend(HOUR), due=DAY), job("B", bend(HOUR), release=5 * HOUR, due=6 * HOUR)]
    assert front(shop([having(BRAKE, {"powerKw": 10, "idlePowerKw": 2})], jobs), ENERGY, TARDINESS) == [(20, 0)]


def test_a_closed_machine_draws_nothing():
    brake = having(BRAKE, ON_HOURS | {"powerKw": 10, "idlePowerKw": 2})
    problem = shop([brake], [job("A", bend(2 * HOUR), due=0)], calendars=[calendar(("06:00", "07:00"))])
    assert only(problem).metrics.energy_kwh == pytest.approx(20)


def test_makespan_finds_johnsons_order():
    times = {"A": (30, 60), "B": (50, 20), "C": (10, 20), "D": (60, 60), "E": (70, 50)}  # C, A, D, E, B
    jobs = [job(name, bend(first), weld(second)) for name, (first, second) in times.items()]
    assert front(shop([BRAKE, WELD], jobs), MAKESPAN, WASTE) == [(240, 0)]


def test_three_objectives():
    # One sheet takes 100 + 20 s on the frugal laser. Two are cut side by side in 110 s.
    laser = having(LASER | {"setupDuration": "100s"}, {"powerKw": 36}, {"powerKw": 72})
    problem = shop([laser], [job(name, cut(10), share=0.5) for name in "AB"])
    assert front(problem, WASTE, MAKESPAN, ENERGY) == [(0, 120, 1.2), (1, 110, 3.3)]


# Reasons and bounds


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


# Options of the search


@pytest.fixture(scope="module")
def best_known():
    return points(solved(stored("varied-5"), max_generations=10))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("adapt", [False, True])
def test_every_variant_finds_the_front_with_its_smallest_population(variant, adapt, best_known):
    options = {"variant": variant, "adapt_parameters": adapt, "population_size": VARIANTS[variant]}
    assert points(solved(stored("varied-5"), warm_start=False, max_generations=4, **options)) == best_known


def test_variant_and_adaptation_change_the_search_and_the_seed_repeats_it():
    def course(**options):
        result = solved(stored("routed-10"), max_generations=3, population_size=6, warm_start=False, **options)
        return [one.tasks for one in result.schedules], result.progress.repaired_fraction, result.progress.moves

    usual, adapted = course(), course(adapt_parameters=True)
    assert course(adapt_parameters=True) == adapted != usual != course(variant="DE/best/1/bin")


def test_a_front_that_has_stopped_improving_ends_the_run():
    seen = []
    result = solve(model(stored("varied-5")), Options(max_generations=500, stall_generations=5), seen.append)
    assert result.stop_reason is StopReason.STALLED
    assert seen[-1].hypervolume == pytest.approx(seen[-6].hypervolume, rel=1e-4)


# Replay


def replayed(problem):
    result = replay(model(problem), Options(max_generations=5))
    assert reference_check(problem, as_json(result))[0] == []
    return result.schedules[0]


def test_replay_does_not_see_a_job_before_its_release():
    problem = shop([BRAKE], [job("A", bend(100), due=100), job("rush", bend(10), release=1, due=11, weight=50)])
    assert ends(only(problem)) == {"rush": 11, "A": 111}
    assert ends(replayed(problem)) == {"A": 100, "rush": 110}


def test_replay_dissolves_a_sheet_that_has_not_started():
    jobs = [job("A", cut(100), share=1, due=100), job("B", cut(10), share=0.5, due=500)]
    schedule = replayed(shop([LASER], [*jobs, job("C", cut(10), share=0.5, release=50, due=500)]))
    assert [sorted(part.job_id for part in one.parts) for one in schedule.sheets] == [["A"], ["B", "C"]]


def test_replay_remembers_the_stock_and_the_class_that_finished_jobs_have_left():
    jobs = [job(name, cut(10), share=0.4, release=100 * n, due=0, material=name) for n, name in enumerate("ABC")]
    problem = shop([LASER | {"defaultChangeoverDuration": "7s"}], jobs, sheetTypes=[PLATE, HALF | {"stock": 2}])
    schedule = replayed(problem)
    assert [one.sheet_type_id for one in schedule.sheets] == ["half", "half", "plate"]
    assert ends(schedule) == {"A": 10, "B": 117, "C": 217}


def test_a_pin_before_its_release_shows_in_the_feasibility_metrics():
    result = solved(shop([BRAKE], [job("A", bend(10), release=50)], fixed={"tasks": [task("brake-1", "A", 0, 10)]}))
    assert result.infeasibility.proven
    assert (list(result.progress.front), result.progress.feasible_fraction) == ([], 0)


def test_a_new_job_in_a_slack_shop_delays_the_plan_by_no_more_than_its_own_work():
    problem = stored("mixed-80")
    for one in problem["jobs"]:
        one["dueTime"] = stamp(300 * 86_400)
    hint = solved(problem, max_generations=3, population_size=6).schedules[0]
    jobs = [*problem["jobs"], problem["jobs"][17] | {"id": "new"}]  # 672 s of work
    schedule = solved(problem | {"jobs": jobs}, max_generations=25, population_size=6, hint=hint).schedules[0]
    assert schedule.metrics.makespan_seconds <= hint.metrics.makespan_seconds + 1000
