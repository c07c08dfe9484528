"""Keeping a plan, counting changes and quoting dates, with answers that follow from the rules."""

from dataclasses import replace

import pytest

from make_shop import make_problem, stamp
from sheetshop_solver import Algorithm, Harm, InvalidInputError, Options, solve
from sheetshop_solver.model.options import CALM_OBJECTIVES
from tests.shops import ORIGIN, PLATE, center, job, model, shop
from tests.solver.examples import BRAKE, CHANGES, HALF, LASER, RECTANGLES, TARDINESS, bend, cut, ends, only, solved


def queue(**dues):
    """Jobs of 100 s on one brake."""
    return shop([BRAKE], [job(name, bend(100), due=due) for name, due in dues.items()])


ABC = only(queue(A=100, B=200, C=300))


def trade(result):
    return sorted((s.report.movement.change_count, s.metrics.weighted_tardiness_seconds) for s in result.schedules)


def told(schedule):
    return [change.description for change in schedule.report.changes]


@pytest.mark.parametrize("objectives", [CALM_OBJECTIVES, (TARDINESS, CHANGES)])
@pytest.mark.parametrize("most", [None, 2, 1, 0])
def test_the_front_shows_what_each_change_buys(objectives, most):
    # The due times are reversed. As it stands C is 200 s late; C, A, B leaves B 100 s late; C, B, A nobody.
    result = solved(queue(A=300, B=200, C=100), hint=ABC, objectives=objectives, max_changes=most)
    assert trade(result) == [(0, 200), (1, 100), (2, 0)][: None if most is None else most + 1]
    assert (result.kept.tasks, result.progress.kept) == (ABC.tasks, result.kept.metrics)
    assert sorted(result.progress.change_counts) == [changes for changes, _ in trade(result)]


def test_a_limit_holds_without_changes_as_an_objective():
    assert trade(solved(queue(A=300, B=200, C=100), hint=ABC, max_changes=1)) == [(1, 100)]


def test_a_change_is_told_in_the_floors_words():
    assert told(only(queue(A=200, B=300, C=100), hint=ABC)) == ["brake-1: C now before A"]
    assert told(only(queue(A=300, B=100, C=200), hint=ABC)) == ["brake-1: A now after C"]
    moved = queue(A=100, B=100, C=200) | {"workCenters": [center("brake", 2)]}
    assert told(only(moved, hint=ABC)) in ([f"brake-2: {name} now here instead of on brake-1"] for name in "AB")


@pytest.mark.parametrize("algorithm", [Algorithm.GDE3, Algorithm.EDD])
def test_a_new_job_goes_where_it_costs_least_and_is_no_change(algorithm):
    kept = solved(queue(A=100, B=300, C=400, N=200), hint=ABC, algorithm=algorithm).kept
    assert (ends(kept), told(kept)) == ({"A": 100, "N": 200, "B": 300, "C": 400}, [])


def test_the_plan_is_kept_with_the_fewest_changes_that_make_it_legal():
    problem = queue(A=100, B=200, C=300)
    problem["jobs"][2]["deadlineTime"] = stamp(100)
    result = solved(problem, hint=ABC, max_changes=0)
    assert (told(result.kept), result.kept.violations, trade(result)) == (["brake-1: C now before A"], (), [(1, 200)])


def test_a_plan_that_cannot_be_made_legal_lists_its_violations():
    problem = queue(A=100, B=200, C=300)
    problem["jobs"][0]["deadlineTime"] = stamp(50)
    result = solved(problem, hint=ABC, objectives=CALM_OBJECTIVES)
    assert (result.schedules, len(result.kept.violations), told(result.kept)) == ([], 1, [])


def test_a_sheet_keeps_its_id_only_while_it_is_as_it_was():
    jobs = [job("A", cut(10), share=0.5), job("N", cut(10), share=0.5)]
    plan = replace(only(shop([LASER], jobs[:1])), next_sheet_number=40)
    shared, apart = solved(shop([LASER], jobs), hint=plan, objectives=CALM_OBJECTIVES).schedules
    (new,) = shared.sheets
    assert told(shared) == [f"sheet S1 is replaced: its parts go on {new.id}"]
    numbers = sorted(int(sheet.id[1:]) for sheet in (new, *apart.sheets))
    assert (numbers[0], numbers[1] >= 40, len(set(numbers))) == (1, True, 3)


def test_a_sheet_keeps_a_type_that_is_not_the_smallest_until_a_change_is_allowed():
    problem = shop([LASER], [job("A", cut(10), share=0.4)], sheetTypes=[PLATE, HALF])
    plan = only(problem, algorithm=Algorithm.EDD)
    more = problem | {"jobs": [*problem["jobs"], job("N", bend(1))], "workCenters": [LASER, BRAKE]}
    schedules = solved(more, hint=plan, objectives=CALM_OBJECTIVES).schedules
    assert [(one.sheets[0].sheet_type_id, one.report.movement.change_count) for one in schedules] == [
        ("half", 1),
        ("plate", 0),
    ]


def test_a_layout_that_the_packer_would_not_make_is_kept():
    part = job("A", cut(10), material="S355", thicknessMm=4, partLengthMm=100, partWidthMm=100)
    plan = only(shop([LASER], [part], nesting=RECTANGLES))
    (sheet,) = plan.sheets
    parts = [replace(sheet.parts[0], placements=[replace(sheet.parts[0].placements[0], x_mm=450.0)])]
    plan = replace(plan, sheets=[replace(sheet, parts=parts)])
    kept = solved(shop([LASER, BRAKE], [part, job("N", bend(1))], nesting=RECTANGLES), hint=plan).kept
    assert (kept.sheets[0].parts, kept.sheets[0].reusable.length_mm * kept.sheets[0].reusable.width_mm) == (parts, 9e5)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_real_shops_plan_is_kept_without_a_change_when_orders_come(seed):
    problem = make_problem(60, "mixed", "spread", seed, True) | {"nesting": RECTANGLES | {"gapMm": 8}}
    plan = solved(problem | {"jobs": problem["jobs"][:55]}, max_generations=3).schedules[0]
    result = solved(problem, hint=plan, objectives=CALM_OBJECTIVES, max_changes=4, max_generations=3)
    assert (result.kept.report.movement.change_count, trade(result)[-1][0] <= 4) == (0, True)
    assert min(late for _, late in trade(result)) < result.kept.metrics.weighted_tardiness_seconds


def quoted(problem, plan, *names):
    result = solved(problem, hint=plan, quote_job_ids=names)
    return result, [(one.report.quote.completion_time - ORIGIN, one.report.harms) for one in result.schedules]


def test_a_quote_gives_the_harmless_date_and_then_each_sooner_one_with_who_pays():
    result, dates = quoted(queue(A=100, B=200, C=900, N=None), ABC, "N")
    assert dates == [(300, []), (200, [Harm("B", 100)]), (100, [Harm("A", 100), Harm("B", 100)])]
    assert result.progress.promise_time == ORIGIN + 300


def test_a_job_that_is_late_already_is_harmed_only_by_more_delay():
    assert quoted(queue(A=0, B=0, C=0, N=0), ABC, "N")[1][:2] == [(400, []), (300, [Harm("C", 100)])]


def test_a_quote_says_so_if_the_plan_has_slipped_without_it():
    result, dates = quoted(queue(A=100, B=200, C=300, N=None) | {"startTime": stamp(50)}, ABC, "N")
    assert (dates[0], result.notes[0].job_ids) == ((450, []), ["A", "B", "C"])


def test_a_quote_for_several_jobs_is_for_the_last_of_them():
    assert quoted(queue(A=900, B=900, C=900, M=None, N=None), ABC, "M", "N")[1] == [(200, [])]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_changes": 3}, "options.maxChanges: needs a plan in force"),
        ({"objectives": CALM_OBJECTIVES}, "options.objectives: needs a plan in force"),
        ({"hint": ABC, "max_changes": -1}, "options.maxChanges: must be from 0"),
        ({"hint": ABC, "max_changes": 1, "algorithm": Algorithm.EDD}, "options.maxChanges: is only for the default"),
        (
            {"hint": ABC, "quote_job_ids": ["X"]},
            "options.quoteJobIds: the problem must hold the enquiry, and has no job X",
        ),
    ],
)
def test_options_that_make_no_sense_are_refused(options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        solve(model(queue(A=0)), Options(**options))


def test_an_enquiry_with_a_deadline_is_told_whom_that_harms():
    problem = queue(A=100, B=200, C=300, N=None)
    problem["jobs"][3]["deadlineTime"] = stamp(300)
    result, dates = quoted(problem, ABC, "N")
    assert (dates[0], result.notes) == ((300, [Harm("C", 100)]), [])


def test_a_quote_keeps_to_a_limit_on_changes():
    # N can be first without harm only if A makes way, which is a change.
    problem = queue(A=900, B=200, C=300, N=None)
    firsts = [solved(problem, hint=ABC, quote_job_ids=["N"], max_changes=most).schedules[0] for most in (0, 1)]
    assert [(ends(one)["N"], one.report.movement.change_count) for one in firsts] == [(400, 0), (100, 1)]
