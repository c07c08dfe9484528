"""The planner's pins and moves. The server's checker judges the times that the page works out."""

import json

import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from sheetshop.v1.run_pb2 import Options
from sheetshop_client import Client
from sheetshop_papers.hours import merged
from sheetshop_ui.plans.edits import Edited
from sheetshop_ui.plans.entries import Move, Pin, Unpin, from_note, to_note
from sheetshop_ui.plans.errors import RefusedError
from sheetshop_ui.plans.gantt import gantt_data
from sheetshop_ui.plans.hours import after_working
from sheetshop_ui.plans.open_plan import step_of
from sheetshop_ui.plans.timing import Timing, machines_for
from tests.shops import ORIGIN, center, job, message, operation, plants, shop
from tests.ui.plans.opening import opened


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 60))), st.integers(0, 60), st.integers(1, 30))
def test_working_time_is_counted_as_second_by_second(spans, start, seconds):
    closed = merged(spans)
    worked = [at for at in range(start, 200) if not any(shuts <= at < opens for shuts, opens in closed)]
    assert after_working(closed, start, seconds) == worked[seconds - 1] + 1


def some_plan(client, plant):
    problem = message(plant)
    assume(not client.validate(problem).error_count)
    assume(plan := opened(client, problem))
    return plan


@settings(max_examples=15)
@given(plants(most_jobs=4, hard_rules=False), st.data())
def test_a_task_pinned_far_enough_ahead_is_kept_there(server, plant, data):
    with Client(server.address) as client:
        plan = some_plan(client, plant)
        assert all(bar["start"] <= bar["work"] <= bar["end"] for bar in gantt_data(plan)["tasks"])
        number = data.draw(st.integers(0, len(plan.tasks) - 1))
        task, timing = plan.tasks[number], Timing(plan)
        machine = data.draw(st.sampled_from(machines_for(plan, task)))
        start = task.start_time.seconds + data.draw(st.integers(30, 60)) * 100_000
        slot = timing.slot(number, machine, start, timing.longest_setup(number, machine), tuple(task.resource_ids))
        pin = from_note(json.loads(json.dumps(to_note(Pin(step_of(task), plan.origin, *slot[:3])))))
        pinned = Edited(timing, ORIGIN).with_entry(pin).problem()
        again = opened(client, pinned, Options(max_generations=1, hint=plan.schedule))
        kept = again.tasks[again.numbers[pin.step]]
        assert (kept.machine_id, kept.start_time.seconds) == slot[:2]

        unpinned = Edited(Timing(again), ORIGIN).with_entry(Unpin(pin.step)).problem()
        assert not unpinned.fixed.tasks
        assert not unpinned.fixed.sheets


@settings(max_examples=30, phases=[Phase.generate])  # each example is a run, too slow to shrink
@given(plants(most_jobs=6, hard_rules=False), st.data())
def test_any_drags_leave_a_legal_plan_whose_past_stays_and_whose_lateness_is_as_shown(server, plant, data):
    with Client(server.address) as client:
        plan = some_plan(client, plant)
        starts = [task.start_time.seconds for task in plan.tasks]
        now = data.draw(st.sampled_from([ORIGIN, *starts]))
        edited = Edited(Timing(plan), now)
        for name in "abc":
            task = data.draw(st.sampled_from(plan.tasks))
            at = data.draw(st.sampled_from(starts)) + data.draw(st.sampled_from([0, 1, 50, 5000]))
            move = Move(step_of(task), plan.origin, data.draw(st.sampled_from(machines_for(plan, task))), at)
            edited = edited.with_entries(dict.fromkeys(edited.entered) | {name: move})
        verdict = client.evaluate(edited.problem(), edited.schedule())
    assert list(verdict.violations) == []
    assert all(edited.task(number) == task for number, task in enumerate(plan.tasks) if starts[number] < now)
    late = [name for name in plan.jobs if edited.lateness.get(name, plan.lateness(name)) > 0]
    assert verdict.metrics.late_job_count == len(late)


@pytest.fixture
def three(client):
    """A, B and C are sawn and then drilled in that order, an hour each."""
    jobs = [
        job(name, operation("saw", 3600), operation("drill", 3600), due=due) for due, name in enumerate("ABC", 9000)
    ]
    return opened(client, message(shop([center("saw"), center("drill")], jobs)))


def hours(edited, machine):
    return {
        edited.plan.tasks[number].job_id: (slot.start - ORIGIN) / 3600
        for number, slot in enumerate(edited.slots)
        if slot.machine == machine
    }


def test_the_later_steps_of_a_dragged_task_slip_with_it_and_hold_up_no_other(three):
    edited = Edited(Timing(three), ORIGIN).with_entry(Move(("", "A", 0), three.origin, "saw-1", ORIGIN + 10_000))
    assert (hours(edited, "saw-1"), hours(edited, "drill-1")) == ({"B": 0, "C": 1, "A": 2}, {"B": 1, "C": 2, "A": 3})
    assert [(task.job_id, task.operation_index) for task in edited.fixed_tasks()] == [("A", 0), ("A", 1)]


@pytest.mark.parametrize(
    ("step", "machine", "refusal"),
    [
        (("", "C", 1), "drill-1", "Its parts are not there before Mon 4 Jan 08:00."),
        (("", "C", 1), "saw-1", "saw-1 cannot do this step of C. drill-1 can."),
        (("", "A", 0), "saw-1", "A was to start on Mon 4 Jan 05:00, so it stays."),
    ],
)
def test_a_drag_that_cannot_be_says_why(three, step, machine, refusal):
    with pytest.raises(RefusedError) as refused:
        Edited(Timing(three), ORIGIN + 60).with_entry(Move(step, three.origin, machine, ORIGIN + 3700))
    assert str(refused.value) == refusal
