from check_result import check as reference_check
from sheetshop_solver import (
    Options,
    replay,
)
from tests.shops import PLATE, as_json, job, model, shop
from tests.solver.examples import BRAKE, HALF, LASER, bend, cut, ends, only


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


def test_replay_takes_a_job_that_is_finished_and_one_that_is_half_done():
    jobs = [job("A", bend(100, doneQuantity=1)), job("B", bend(100, doneQuantity=1), quantity=2)]
    assert ends(replayed(shop([BRAKE], [*jobs, job("C", bend(10), release=500)])))["C"] == 510
