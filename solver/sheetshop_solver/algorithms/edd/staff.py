"""Who is free when, in the shop's own policy. A task takes the crew with which it starts, and then ends, soonest."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sheetshop_solver.instance.instance import Instance, key_of
from sheetshop_solver.instance.routes import Step
from sheetshop_solver.model.schedule import Task


@dataclass(slots=True, eq=False)
class _Unit:
    """One of a resource's count."""

    resource_id: str
    free_time: int
    pins: deque[Task] = field(default_factory=deque)


class Offer(NamedTuple):
    start: int
    end: int
    setup_end: int
    units: list[_Unit]


class Staff:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._crews = instance, instance.crews
        self._units = {name: [_Unit(name, time) for time in times] for name, times in instance.unit_free_times.items()}
        self.fixed_tasks = dict(instance.fixed_tasks)  # with a crew for each pin that names none
        pins = [pin for pins in instance.pins.values() for pin in pins] if self._units else []
        for pin in sorted(pins, key=lambda pin: (not pin.resource_ids, pin.start_time)):
            self._reserve(pin)
        for units in self._units.values():
            for unit in units:
                unit.pins = deque(sorted(unit.pins, key=lambda pin: pin.start_time))

    def _reserve(self, pin: Task) -> None:
        instance, step = self._instance, self._instance.step_of(pin)
        named = [name for _, name in self._crews.duties(step, pin)]

        def trouble(unit: _Unit) -> tuple[int, int]:
            clashes = sum(one.start_time < pin.end_time and pin.start_time < one.end_time for one in unit.pins)
            hours = self._crews.common((instance.hours[pin.machine_id], self._crews.hours[unit.resource_id]))
            return clashes + (unit.free_time > pin.start_time), -hours.worked(pin.start_time, pin.end_time)

        units = self._units_of(named or self._crews.usual("", step.needs) or ())
        for index, need in enumerate(step.needs):
            able = named[index : index + 1] or self._crews.able[need.skill]
            others = (unit for name in able for unit in self._units[name] if unit not in units)
            units[index] = min([units[index], *others], key=trouble)
        for unit in units:
            unit.pins.append(pin)
        if not pin.resource_ids and step.listed_needs:
            self.fixed_tasks[key_of(pin)] = replace(pin, resource_ids=self._resource_ids(step, units))

    def _units_of(self, crew: Sequence[str]) -> list[_Unit]:
        return [self._units[name][crew[:index].count(name)] for index, name in enumerate(crew)]

    def _resource_ids(self, step: Step, units: list[_Unit]) -> tuple[str, ...]:
        return self._crews.resource_ids(step, [unit.resource_id for unit in units])

    def first_free(self, step: Step, now: int) -> int:
        """No crew is free for a step before this."""
        firsts = (
            min(unit.free_time for name in self._crews.able[need.skill] for unit in self._units[name])
            for need in step.needs
            if step.setup or (step.shortest and not need.setup_only)
        )
        return max([now, *firsts])

    def offer(self, step: Step, machine_id: str, now: int, setup: int, work: int, last_batch: int | None) -> Offer:
        """From the usual crew, by changing one member at a time."""

        def with_(units: list[_Unit]) -> Offer:
            return self._timed(step, machine_id, units, now, setup, work, last_batch)

        def there(unit: _Unit) -> int:
            return self._crews.hours[unit.resource_id].opening(max(now, unit.free_time))

        best = with_(self._units_of(self._crews.usual(machine_id, step.needs) or ()))
        for index, need in enumerate(step.needs):
            for name in self._crews.able[need.skill]:
                free = (unit for unit in self._units[name] if unit not in best.units)
                unit = min(free, key=lambda unit: (max(now, unit.free_time), len(unit.pins)), default=None)
                if unit and unit.free_time <= best.start:
                    other = with_([*best.units[:index], unit, *best.units[index + 1 :]])
                    # If two members are away, changing one gains nothing yet.
                    if (other.start, other.end, there(unit)) < (best.start, best.end, there(best.units[index])):
                        best = other
        return best

    def _timed(
        self, step: Step, machine_id: str, units: list[_Unit], now: int, setup: int, work: int, last_batch: int | None
    ) -> Offer:
        hours = self._crews.task_hours(machine_id, [(n, u.resource_id) for n, u in zip(step.needs, units, strict=True)])
        held = [(n, u) for n, u in zip(step.needs, units, strict=True) if setup or (work and not n.setup_only)]
        ready = max([now, *(unit.free_time for _, unit in held)])
        last = step.last_batch(work)
        least_end = now if last_batch is None else hours.for_work.finish(max(last_batch, self._instance.start), last)
        while True:
            start = hours.start_ending_from(ready, setup, work, least_end)
            setup_end, end = hours.for_setup.finish(start, setup), hours.finish(start, setup, work)
            for need, unit in held:
                while unit.pins and unit.pins[0].end_time <= now:
                    unit.pins.popleft()
                for pin in unit.pins:
                    if pin.start_time >= (setup_end if need.setup_only else end):
                        break
                    ready = max(ready, pin.end_time)
            if ready <= start:
                return Offer(start, end, setup_end, units)

    def take(self, step: Step, offer: Offer) -> tuple[str, ...]:
        """Returns the ids for the task."""
        for need, unit in zip(step.needs, offer.units, strict=True):
            if (until := offer.setup_end if need.setup_only else offer.end) > offer.start:
                unit.free_time = until
        return self._resource_ids(step, offer.units)
