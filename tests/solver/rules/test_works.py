"""People and tools, suppliers, parts that are sent ahead, and an operation's own setup."""

from dataclasses import replace

import pytest

from make_shop import stamp
from sheetshop_solver import Algorithm, InvalidInputError, Options, check, evaluate, freeze, solve, validate
from tests.shops import ORIGIN, center, job, model, operation, shop
from tests.solver.examples import (
    DAY,
    ENERGY,
    HOUR,
    MAKESPAN,
    ON_HOURS,
    TARDINESS,
    WELD,
    bend,
    calendar,
    cut,
    ends,
    having,
    only,
    solved,
    spans,
    task,
    weld,
)

BENDER, SETTER = {"skill": "bend"}, {"skill": "bend", "setupOnly": True}
BRAKES, COATER = center("brake", 2, needs=[BENDER]), center("coat", mode="WORK_CENTER_MODE_OUTSIDE")


def person(name, *skills, away=(), **more):
    closures = [{"startTime": stamp(start), "endTime": stamp(end)} for start, end in away]
    return {"id": name, "skills": list(skills or ["bend"]), "closures": closures, **more}


def crews(schedule, name):
    return [tuple(one.resource_ids) for one in schedule.tasks if one.job_id == name]


def delay_of(schedule, name):
    return next(one.delay for one in schedule.report.jobs if one.job_id == name)


def test_a_crew_of_two_runs_two_of_three_machines():
    jobs = [job(name, bend(100), due=0) for name in "ABC"]
    schedule = only(shop([center("brake", 3, needs=[BENDER])], jobs, resources=[person("crew", count=2)]))
    assert sorted(ends(schedule).values()) == [100, 100, 200]
    assert (schedule.report.resources[0].busy_seconds, schedule.report.resources[0].idle_seconds) == (300, 100)
    assert schedule.report.bottleneck_resource_id == "crew"  # 75%, and the machines 50%


def test_the_one_who_can_weld_is_kept_free_for_it():
    # A is there first and could start at once with "both". Waiting 10 s for "bender" lets B be on time.
    people = [person("both", "bend", "weld"), person("bender", away=[(0, 10)])]
    jobs = [job("A", bend(100), due=110), job("B", weld(100), release=5, due=105)]
    schedule = only(shop([BRAKES, WELD | {"needs": [{"skill": "weld"}]}], jobs, resources=people))
    assert (crews(schedule, "A"), schedule.metrics.weighted_tardiness_seconds) == ([("bender",)], 0)


def test_a_setup_waits_for_its_setter_and_the_work_does_not():
    # The setter leaves at 07:00. Half of the setup is done by then, and half the next morning.
    problem = shop(
        [center("brake", needs=[SETTER], setupDuration="7200s")],
        [job("A", bend(5 * HOUR), due=0)],
        calendars=[calendar(("06:00", "07:00"))],
        resources=[person("setter", **ON_HOURS)],
    )
    schedule = only(problem)
    assert spans(schedule, "A") == [(0, DAY + 6 * HOUR)]
    assert schedule.tasks[0].setup_end_time == ORIGIN + DAY + HOUR
    assert (delay_of(schedule, "A").skill_seconds, delay_of(schedule, "A").work_seconds) == (
        {"bend": 23 * HOUR},
        7 * HOUR,
    )


def test_a_machine_that_waits_for_its_operator_draws_idle_power():
    brake = having(center("brake", needs=[BENDER]), {"powerKw": 10, "idlePowerKw": 1})
    problem = shop([brake], [job("A", bend(2 * HOUR), due=0)], resources=[person("P", away=[(HOUR, 4 * HOUR)])])
    assert solved(problem, objectives=(ENERGY, TARDINESS)).baseline.metrics.energy_kwh == 2 * 10 + 3 * 1


def test_a_late_job_says_that_it_waited_for_a_person():
    jobs = [job("A", bend(3 * HOUR), due=0, weight=9), job("B", weld(HOUR), due=0)]
    needs = {"needs": [{"skill": "weld"}]}
    schedule = only(shop([BRAKES, WELD | needs], jobs, resources=[person("P", "bend", "weld")]))
    assert (delay_of(schedule, "B").skill_seconds, delay_of(schedule, "B").queue_seconds) == ({"weld": 3 * HOUR}, {})


def test_a_machine_whose_shifts_no_one_shares_is_left_alone():
    calendars = [calendar(("06:00", "14:00")), calendar(("14:00", "22:00"), name="late")]
    brakes = having(BRAKES, {"calendarId": "late"}, ON_HOURS)
    jobs = [job(name, bend(100), due=0) for name in "AB"]
    schedule = only(shop([brakes], jobs, calendars=calendars, resources=[person("P", count=2, **ON_HOURS)]))
    assert {one.machine_id for one in schedule.tasks} == {"brake-2"}


def test_a_need_for_a_setup_that_never_comes_holds_no_one():
    problem = shop([center("brake", needs=[SETTER, BENDER])], [job("A", bend(100), due=0)], resources=[person("P")])
    assert crews(only(problem), "A") == [("P", "P")]


def test_a_pin_keeps_its_crew_or_is_given_one():
    pins = [task("brake-1", "A", 50, 150) | {"resourceIds": ["Q"]}, task("brake-2", "B", 50, 150)]
    jobs = [job("A", bend(100)), job("B", bend(100)), job("C", bend(100), due=0)]
    centers = [center("brake", 3, needs=[BENDER])]
    schedule = only(shop(centers, jobs, resources=[person("P"), person("Q")], fixed={"tasks": pins}))
    assert (crews(schedule, "A"), crews(schedule, "B"), spans(schedule, "C")) == ([("Q",)], [("P",)], [(150, 250)])


def test_a_quick_step_starts_so_late_that_it_does_not_run_out_of_parts():
    # The last 10 of 100 parts are bent at 1000, and take 10 s to weld.
    route = bend(1000, transferQuantity=10), weld(100)
    assert spans(only(shop([center("brake"), WELD], [job("A", *route, quantity=100, due=0)])), "A")[1] == (910, 1010)


def test_a_lead_time_is_the_same_for_what_is_left():
    jobs = [
        job("A", operation("coat", DAY, doneQuantity=9), quantity=10, due=0),
        job("B", operation("coat", HOUR), due=0),
    ]
    schedule = only(shop([COATER], jobs), objectives=(MAKESPAN, TARDINESS))
    assert (ends(schedule), schedule.metrics.makespan_seconds) == ({"A": DAY, "B": HOUR}, DAY)


def test_a_sheet_takes_the_longest_setup_of_its_jobs():
    jobs = [job(name, cut(10, setupDuration=f"{seconds}s"), share=0.4) for name, seconds in (("A", 30), ("B", 50))]
    assert set(ends(only(shop([center("laser", sheets=True, setupDuration="5s")], jobs))).values()) == {75}


def test_more_work_by_a_deadline_than_a_skill_has_hours_is_proven_infeasible():
    jobs = [job(name, bend(100), deadlineTime=stamp(150)) for name in "AB"]
    why = solved(shop([BRAKES], jobs, resources=[person("P")])).infeasibility
    assert why.proven
    assert "they need 200 s of the skill bend" in why.conflicts[0].description


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda a, b: (a, replace(b, start_time=a.start_time, end_time=a.end_time, machine_id="brake-9")),
            "is taken by",
        ),
        (lambda a, b: (replace(a, resource_ids=()), b), "names 0 resources for its 1 needs"),
        (lambda a, b: (replace(a, resource_ids=("W",)), b), "needs the skill bend"),
        (lambda a, b: (a, replace(b, start_time=ORIGIN + 450, end_time=ORIGIN + 550)), "but 50 s of working time"),
    ],
)
def test_the_checker_holds_the_rules_on_people(change, words):
    people = [person("P", away=[(500, 600)]), person("W", "weld")]
    problem = shop([center("brake", 9, needs=[BENDER])], [job(name, bend(100)) for name in "AB"], resources=people)
    schedule = solved(problem, algorithm=Algorithm.EDD).baseline
    [violation] = evaluate(model(problem), replace(schedule, tasks=change(*schedule.tasks))).violations
    assert words in violation.description


@pytest.mark.parametrize(("seconds", "words"), [(2000, "before its first batch"), (100, "before its last batch")])
def test_the_checker_holds_the_rules_on_batches(seconds, words):
    problem = shop([center("brake"), WELD], [job("A", bend(1000, transferQuantity=10), weld(seconds), quantity=100)])
    schedule = solved(problem, algorithm=Algorithm.EDD).baseline
    first, second = schedule.tasks
    sooner = replace(second, start_time=second.start_time - 1, end_time=second.end_time - 1)
    assert words in check(model(problem), replace(schedule, tasks=[first, sooner]))[0]


@pytest.mark.parametrize(
    ("centers", "route", "people", "words"),
    [
        (
            [BRAKES],
            [bend(1)],
            [person("P", "bends")],
            'needs[0].skill (brake): no person or tool has the skill "bend"; did',
        ),
        ([BRAKES], [bend(1, needs=[BENDER])], [person("P")], "too few people or tools"),
        ([BRAKES], [bend(1)], [person("P", count=0)], "resources[0].count"),
        ([BRAKES], [bend(1)], [person("P", calendarId="none")], 'there is no calendar "none"'),
        ([having(BRAKES, {"calendarId": "late"})], [bend(1)], [person("P", **ON_HOURS)], "shares a weekly shift"),
        ([center("laser", sheets=True)], [cut(needs=[BENDER])], [person("P")], "give the need to laser itself"),
        ([COATER | {"needs": [BENDER]}], [operation("coat")], [person("P")], "and so has no needs"),
        ([COATER | {"defaultChangeoverDuration": "1s"}], [operation("coat")], [], "and so has no changeovers"),
        ([WELD, COATER], [weld(1, transferQuantity=1), operation("coat")], [], "and coat is outside"),
        ([WELD], [weld(1, setupDuration="-1s")], [], "setupDuration (A): must not be negative"),
    ],
)
def test_a_fault_names_its_place_and_its_cause(centers, route, people, words):
    calendars = [calendar(("06:00", "14:00")), calendar(("14:00", "22:00"), name="late")]
    [fault] = validate(
        model(shop(centers, [job("A", *route, share=0.1)], resources=people, calendars=calendars))
    ).errors
    assert words in str(fault)


@pytest.mark.parametrize("algorithm", [Algorithm.STUDY, Algorithm.EXACT])
def test_an_algorithm_that_lacks_these_rules_names_them(algorithm):
    route = bend(1, transferQuantity=1, setupDuration="1s"), bend(1), operation("coat")
    with pytest.raises(InvalidInputError) as refusal:
        solve(model(shop([BRAKES, COATER], [job("A", *route)], resources=[person("P")])), Options(algorithm=algorithm))
    for rule in ("people and tools", "outside steps", "transfer quantities", "own setup time"):
        assert rule in str(refusal.value.faults)


def replanned(problem, plan, now, window=0):
    frozen = freeze(model(problem), plan, ORIGIN + now, window)
    result = solve(frozen.problem, Options(max_generations=5, hint=plan))
    return result.kept, " ".join(note.description for note in frozen.notes)


def test_when_an_operator_falls_ill_another_does_the_rest():
    problem = shop([BRAKES], [job("A", bend(1000), quantity=10, due=0)], resources=[person("P"), person("Q")])
    plan = only(problem)
    [(ill,)] = crews(plan, "A")
    problem["resources"] = [person(name, away=[(400, DAY)] * (name == ill)) for name in "PQ"]
    kept, notes = replanned(problem, plan, 500)
    assert (spans(kept, "A"), crews(kept, "A")) == ([(500, 1100)], [("Q" if ill == "P" else "P",)])
    assert f"{ill} has left brake-1, with 4 parts through" in notes


def test_a_frozen_window_does_not_pin_one_who_is_away():
    problem = shop([BRAKES], [job("A", bend(100), release=50, due=0)], resources=[person("P"), person("Q")])
    plan = only(problem)
    problem["resources"] = [person(name, away=[(0, DAY)] * ((name,) in crews(plan, "A"))) for name in "PQ"]
    kept, notes = replanned(problem, plan, 10, window=HOUR)
    assert (spans(kept, "A"), kept.report.movement.change_count) == ([(50, 150)], 0)
    assert "not pinned" in notes
    [[(away,)], [(other,)]] = crews(plan, "A"), crews(kept, "A")
    assert [one.description for one in kept.report.crew_changes] == [f"brake-1: A now with {other} instead of {away}"]


def test_a_breakdown_holds_up_the_step_that_gets_parts_in_batches():
    route = bend(1000, transferQuantity=10), weld(1000)
    problem = shop([center("brake"), WELD], [job("A", *route, quantity=100, due=0)])
    plan = only(problem)
    problem["workCenters"][0] = having(center("brake"), {"closures": person("", away=[(300, 800)])["closures"]})
    assert spans(replanned(problem, plan, 400)[0], "A") == [(0, 1500), (100, 1600)]


def test_work_at_a_supplier_keeps_no_other_from_going_out():
    problem = shop([COATER], [job("A", operation("coat", DAY), due=0)])
    plan = only(problem)
    problem["jobs"].append(job("B", operation("coat", DAY), due=0))
    assert ends(replanned(problem, plan, 100)[0]) == {"A": DAY, "B": DAY + 100}


def test_a_replan_leaves_people_on_their_tasks_unless_it_gains():
    jobs = [job(f"J{n}", bend(100), release=200 * n, due=DAY) for n in range(12)]
    problem = shop([BRAKES], jobs, resources=[person(name) for name in "PQR"])
    plan = only(problem)
    plan = replace(plan, tasks=[replace(one, resource_ids=("PQR"[n % 3],)) for n, one in enumerate(plan.tasks)])
    problem["jobs"] = [*jobs, job("rush", bend(100), release=5000, due=0)]
    for schedule in solved(problem, hint=plan).schedules:
        assert [crews(schedule, one["id"]) for one in jobs] == [crews(plan, one["id"]) for one in jobs]


def test_a_stand_in_takes_a_task_after_a_pin_of_their_own():
    needs, pin = {"needs": [BENDER]}, task("weld-1", "B", 60, 160) | {"resourceIds": ["Q"]}
    jobs = [job("A", bend(1000), release=50, due=0), job("B", weld(100))]
    problem = shop([BRAKES, WELD | needs], jobs, resources=[person("P"), person("Q")], fixed={"tasks": [pin]})
    plan = only(problem)
    problem["resources"] = [person("P", away=[(0, DAY)]), person("Q")]
    kept, _ = replanned(problem, plan, 10)
    assert (crews(plan, "A"), crews(kept, "A"), spans(kept, "A")) == ([("P",)], [("Q",)], [(160, 1160)])


def test_the_policy_passes_over_two_who_are_both_away():
    people = [person(name, away=[(0, 400 * DAY)] * (name in "PQ")) for name in "PQRS"]
    problem = shop([BRAKES], [job("A", bend(100, needs=[BENDER]))], resources=people)
    assert spans(solved(problem, algorithm=Algorithm.EDD).baseline, "A") == [(0, 100)]
