import pytest

from make_shop import stamp
from tests.shops import center, job, points, shop
from tests.solver.examples import BRAKE, LASER, WELD, bend, cut, ends, only, solved, spans, weld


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
