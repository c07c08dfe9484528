import pytest

from make_shop import stamp
from tests.shops import job, shop
from tests.solver.examples import (
    BRAKE,
    DAY,
    EARLINESS,
    ENERGY,
    HOUR,
    LASER,
    MAKESPAN,
    ON_HOURS,
    TARDINESS,
    WASTE,
    WELD,
    bend,
    calendar,
    cut,
    front,
    having,
    only,
    weld,
)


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
