import pytest

from sheetshop_solver import Algorithm, InvalidInputError, validate
from tests.shops import PLATE, job, model, shop
from tests.solver.examples import (
    BRAKE,
    COST,
    HOUR,
    LASER,
    MAKESPAN,
    TARDINESS,
    WASTE,
    bend,
    cut,
    front,
    having,
    only,
    solved,
    task,
    types,
)

STEEL = [{"id": "S355", "pricePerKg": 1}]  # a plate of 4 mm weighs 31.4 kg
REMNANT = {"id": "remnant", "lengthMm": 2000, "widthMm": 1000, "stock": 1, "price": 0}
ONE_PART = shop([LASER], [job("A", cut(60), share=0.8)], sheetTypes=[PLATE, REMNANT], materials=STEEL)
# The second brake costs three times as much. Each job that goes there spares the last one an hour.
BRAKES = shop(
    [having(BRAKE, {"costPerHour": 10}, {"costPerHour": 30})], [job(name, bend(HOUR), due=2 * HOUR) for name in "ABCD"]
)


def test_a_remnant_that_is_paid_for_is_used_first():
    assert types(only(ONE_PART, objectives=(COST, TARDINESS))) == ["remnant"]
    assert only(ONE_PART).metrics.cost == pytest.approx(31.4)


@pytest.mark.parametrize("warm_start", [True, False])
def test_cost_beside_waste(warm_start):
    assert front(ONE_PART, WASTE, COST, warm_start=warm_start) == [(0.2, 31.4), (1.2, 0)]


def test_the_front_trades_the_cheaper_machine_for_time():
    assert front(BRAKES, COST, TARDINESS) == [(40, 3 * HOUR), (60, HOUR), (80, 0)]
    assert front(BRAKES, COST, MAKESPAN) == [(40, 4 * HOUR), (60, 3 * HOUR), (80, 2 * HOUR)]
    assert front(BRAKES, WASTE, COST, TARDINESS) == [(0, 40, 3 * HOUR), (0, 60, HOUR), (0, 80, 0)]
    assert solved(BRAKES).bounds.cost == 40


def test_changeovers_cost_money():
    brake = having(BRAKE, {"costPerHour": 36}) | {"defaultChangeoverDuration": "100s"}
    jobs = [job(f"J{n}", bend(100, setupClass="ab"[n % 2])) for n in range(6)]
    assert front(shop([brake], jobs), COST, TARDINESS) == [(7, 0)]


def test_a_fact_costs_nothing_and_a_pin_only_its_work():
    fixed = {"tasks": [task("brake-2", "A", -10, 50), task("brake-2", "B", 100, 3 * HOUR)]}
    assert front(BRAKES | {"fixed": fixed}, COST, TARDINESS)[0][0] == 30 + 10 + 10


def test_the_core_algorithms_state_the_cost_and_refuse_to_minimise_it():
    problem = ONE_PART | {"sheetTypes": [PLATE]}
    assert only(problem, algorithm=Algorithm.STUDY, max_generations=2).metrics.cost == pytest.approx(31.4)
    with pytest.raises(InvalidInputError, match="objectives other than waste and tardiness"):
        solved(problem, algorithm=Algorithm.STUDY, objectives=(COST, TARDINESS))


def test_faults_name_the_price():
    problem = shop(
        [having(LASER, {"costPerHour": -1})],
        ONE_PART["jobs"],
        sheetTypes=[PLATE | {"price": "NaN"}],
        materials=[{"id": "S355", "pricePerKg": -2, "densityKgM3": 0.5}, *STEEL],
    )
    assert {one.field for one in validate(model(problem)).errors} == {
        "sheetTypes[0].price",
        "materials[0].pricePerKg",
        "materials[0].densityKgM3",
        "materials[1].id",
        "workCenters[0].machines[0].costPerHour",
    }


def test_a_material_without_a_price_is_a_likely_mistake():
    warnings = validate(model(ONE_PART | {"materials": [{"id": "S235", "pricePerKg": 1}]})).warnings
    assert any("no price for S355" in one.description for one in warnings)
