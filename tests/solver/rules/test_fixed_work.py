import pytest

from make_shop import stamp
from tests.shops import PLATE, job, points, shop
from tests.solver.examples import BRAKE, LASER, WELD, bend, cut, only, sheet, solved, spans, task, weld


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


def test_a_pin_before_its_release_shows_in_the_feasibility_metrics():
    result = solved(shop([BRAKE], [job("A", bend(10), release=50)], fixed={"tasks": [task("brake-1", "A", 0, 10)]}))
    assert result.infeasibility.proven
    assert (list(result.progress.front), result.progress.feasible_fraction) == ([], 0)
