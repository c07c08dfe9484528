"""The planner's pins."""

import json

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sheetshop.v1.run_pb2 import ALGORITHM_EDD, Options
from sheetshop_client import Client
from sheetshop_papers.hours import merged, shop_zone
from sheetshop_ui.plans.edits import Edits, machines_for, moved, step_of
from sheetshop_ui.plans.gantt import after_working, gantt_data
from sheetshop_ui.plans.local_time import LocalTime
from sheetshop_ui.plans.open_plan import EndedRun, OpenPlan
from tests.shops import message, plants


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 60))), st.integers(0, 60), st.integers(1, 30))
def test_working_time_is_counted_as_second_by_second(spans, start, seconds):
    closed = merged(spans)
    worked = [at for at in range(start, 200) if not any(shuts <= at < opens for shuts, opens in closed)]
    assert after_working(closed, start, seconds) == worked[seconds - 1] + 1


@settings(max_examples=15)
@given(plants(most_jobs=4, hard_rules=False), st.data())
def test_a_task_moved_far_enough_ahead_is_a_pin_that_can_be_kept(server, plant, data):
    problem = message(plant)
    with Client(server.address) as client:
        assume(not client.validate(problem).error_count)
        result = client.solve(problem, Options(algorithm=ALGORITHM_EDD))
        assume(result.schedules)
        local_time = LocalTime(shop_zone(problem), problem.start_time.seconds)
        plan = OpenPlan(EndedRun(result.run, problem, local_time), result.schedules[0])
        assert all(bar["start"] <= bar["work"] <= bar["end"] for bar in gantt_data(plan)["tasks"])

        task = data.draw(st.sampled_from(list(plan.schedule.tasks)))
        machine = data.draw(st.sampled_from(machines_for(plan, task)))
        pin = moved(plan, task, machine, task.start_time.seconds + data.draw(st.integers(30, 60)) * 100_000)
        edits = Edits.from_note(json.loads(json.dumps(Edits().with_pin(plan, pin).note())))
        pinned = edits.applied_to(problem)
        (first, *_) = client.solve(pinned, Options(max_generations=1, hint=plan.schedule)).schedules
        kept = next(one for one in first.tasks if step_of(one) == step_of(pin))
        assert (kept.machine_id, kept.start_time) == (machine, pin.start_time)

        assert edits.undone(step_of(pin)) == Edits()
        unpinned = Edits().without_pin(pinned, step_of(pin)).applied_to(pinned)
        assert not unpinned.fixed.tasks
        assert not unpinned.fixed.sheets
