from dataclasses import replace

import pytest

from sheetshop_solver import Algorithm, Objective, Options, solve
from sheetshop_solver.algorithms.catalogue import option_faults
from sheetshop_solver.instance.features import Feature
from sheetshop_solver.model.problem import Delivery, Fixed, Need, Nesting
from tests.shops import center, job, model, operation, shop, stored

BOTH = pytest.mark.parametrize("algorithm", [Algorithm.STUDY, Algorithm.EXACT])
PROBLEM = model(stored("varied-5"))


def refusals(problem, algorithm, **options):
    return {one.field: one.description for one in option_faults(Options(algorithm=algorithm, **options), problem)}


def with_first_job(**changes):
    return replace(PROBLEM, jobs=[replace(PROBLEM.jobs[0], **changes), *PROBLEM.jobs[1:]])


def using(feature):
    first, *rest = PROBLEM.jobs[0].operations
    laser, *centers = PROBLEM.work_centers
    in_shifts = replace(laser, machines=[replace(laser.machines[0], calendar_id="days")])
    delivery = Delivery(time=PROBLEM.start_time, count=9)
    return {
        Feature.CALENDARS: replace(PROBLEM, work_centers=[in_shifts, *centers]),
        Feature.TRANSFERS: with_first_job(operations=[replace(first, transfer_duration=5), *rest]),
        Feature.STOCK: replace(PROBLEM, sheet_types=[replace(PROBLEM.sheet_types[0], stock=9)]),
        Feature.DIVIDED_LOTS: with_first_job(quantity=2, splittable=True),
        Feature.RECTANGLES: replace(PROBLEM, nesting=Nesting(rectangles=True)),
        Feature.ASSEMBLIES: with_first_job(after_job_ids=[PROBLEM.jobs[1].id]),
        Feature.DEADLINES: with_first_job(deadline_time=PROBLEM.start_time + 10**6),
        Feature.DONE_WORK: with_first_job(
            operations=[replace(op, done_quantity=1) for op in PROBLEM.jobs[0].operations]
        ),
        Feature.FIXED_WORK: replace(PROBLEM, fixed=Fixed(sheets=baseline().sheets[:1])),
        Feature.RESOURCES: with_first_job(operations=[replace(first, needs=[Need(skill="cutting")]), *rest]),
        Feature.SUPPLIERS: replace(PROBLEM, work_centers=[laser, *centers[:-1], replace(centers[-1], is_outside=True)]),
        Feature.OVERLAP: with_first_job(operations=[replace(first, transfer_quantity=1), *rest]),
        Feature.OWN_SETUPS: with_first_job(operations=[replace(first, setup_duration=5), *rest]),
        Feature.DELIVERIES: replace(PROBLEM, sheet_types=[replace(PROBLEM.sheet_types[0], deliveries=[delivery])]),
        Feature.GUILLOTINE: replace(PROBLEM, nesting=Nesting(guillotine=True)),
        Feature.SHAPES: replace(PROBLEM, nesting=Nesting(shapes=True)),
    }[feature]


def baseline():
    return solve(PROBLEM, Options(algorithm=Algorithm.EDD)).baseline


@BOTH
@pytest.mark.parametrize("feature", Feature)
def test_each_plant_rule_is_refused_by_name(algorithm, feature):
    (description,) = refusals(using(feature), algorithm).values()
    assert f"does not model {feature.value}; use the default algorithm" in description


@BOTH
def test_other_objectives_and_hints_are_refused(algorithm):
    options = {"objectives": (Objective.WASTE, Objective.ENERGY), "hint": baseline()}
    assert set(refusals(PROBLEM, algorithm, **options)) == {"options.objectives", "options.hint"}


def test_options_without_effect_are_refused():
    options = {"stall_generations": 5, "variant": "DE/best/1/bin", "adapt_parameters": True}
    more = {"max_generations": 5, "population_size": 9, "crossover_rate": 0.0, "scale_factor": 1.0, "normalize": True}
    assert set(refusals(PROBLEM, Algorithm.STUDY, **options, **more)) == {
        "options.stallGenerations",
        "options.variant",
        "options.adaptParameters",
    }
    assert len(refusals(PROBLEM, Algorithm.EXACT, **options, **more)) == len(options) + len(more)


@pytest.mark.parametrize(("algorithm", "name"), [(Algorithm.STUDY, "mixed-80"), (Algorithm.EXACT, "mixed-1000")])
def test_a_large_problem_is_refused(algorithm, name):
    assert "too large" in refusals(model(stored(name)), algorithm)["jobs"]


def test_the_study_refuses_a_population_that_it_cannot_hold():
    assert "options.populationSize" in refusals(model(stored("varied-10")), Algorithm.STUDY, population_size=20_001)


def test_the_study_refuses_the_core_rules_that_it_lacks():
    cut, bend = operation("laser", 5), operation("press", 5)
    jobs = [
        job("bought", bend),
        job("twice", cut, bend, bend, share=0.1),
        job("picky", cut, operation("press", machineDurations={"press-1": "5s"}), share=0.1),
    ]
    problem = model(shop([center("laser", sheets=True), center("press")], jobs))
    found = refusals(problem, Algorithm.STUDY)
    assert "not cut from a sheet" in found["jobs[0].operations"]
    assert "twice" in found["jobs[1].operations"]
    assert "durations by machine" in found["jobs[2].operations[1].machineDurations"]
    assert refusals(problem, Algorithm.EXACT) == {}
