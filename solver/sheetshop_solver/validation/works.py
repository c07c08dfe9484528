"""Faults in people and tools, in suppliers, and in parts that are sent ahead."""

import difflib
from collections.abc import Iterator, Sequence

from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place, listed, shown
from sheetshop_solver.model.problem import Job, Need, Problem, WorkCenter
from sheetshop_solver.validation.shop_rules import span_faults
from sheetshop_solver.validation.sizes import too_many
from sheetshop_solver.validation.values import duration_faults, id_faults, name_faults, range_faults

_GUESSES = 20  # unknown skills for which a near match is sought; the search is slow
_MOST = 2**31 - 1


def faults(problem: Problem) -> Iterator[Fault]:
    resources = [(Place(f"resources[{i}]", one.id), one) for i, one in enumerate(problem.resources)]
    yield from id_faults(place for place, _ in resources)
    calendars = {"", *(calendar.id for calendar in problem.calendars)}
    for place, resource in resources:
        yield from range_faults(place, "count", resource.count, _MOST, lowest=1)
        yield from span_faults(place, "closures", resource.closures)
        if resource.calendar_id not in calendars:
            yield (place / "calendarId").fault(f'there is no calendar "{shown(resource.calendar_id)}"')
        if not resource.skills or not all(resource.skills):
            yield (place / "skills").fault("a resource needs at least one skill, and each skill a name")
        for skill in resource.skills:
            yield from name_faults(place, "skills", skill)
    skills, centers = _Skills(problem), {center.id: center for center in problem.work_centers}
    for index, center in enumerate(problem.work_centers):
        place = Place(f"workCenters[{index}]", center.id)
        yield from _supplier_faults(place, center) if center.is_outside else skills.faults(place, center.needs)
    for index, job in enumerate(problem.jobs):
        if any(one.needs or one.setup_duration or one.transfer_quantity for one in job.operations):
            yield from _route_faults(Place(f"jobs[{index}]", job.id), job, centers, skills)


class _Skills:
    def __init__(self, problem: Problem) -> None:
        self._known = {skill for resource in problem.resources for skill in resource.skills}
        self._guesses: dict[str, list[str]] = {}

    def faults(self, place: Place, needs: Sequence[Need]) -> Iterator[Fault]:
        for index, need in enumerate(needs):
            if not need.skill:
                yield (place / f"needs[{index}].skill").fault("is missing")
            elif need.skill not in self._known:
                cause = f'no person or tool has the skill "{shown(need.skill)}"{self._guess(need.skill)}'
                yield (place / f"needs[{index}].skill").fault(cause)

    def _guess(self, skill: str) -> str:
        if skill not in self._guesses and len(self._guesses) < _GUESSES and len(skill) <= limits.NAME_LENGTH:
            self._guesses[skill] = difflib.get_close_matches(skill, sorted(self._known)[: limits.RESOURCES], 1)
        return "".join(f'; did you mean "{shown(match)}"?' for match in self._guesses.get(skill, ()))


def _supplier_faults(place: Place, center: WorkCenter) -> Iterator[Fault]:
    cause = "an outside work centre takes any number of jobs at once, and so has no"
    if center.works_on_sheets:
        yield (place / "mode").fault("is either on sheets or outside")
    if center.needs:
        yield (place / "needs").fault(f"{cause} needs")
    if center.changeovers or center.default_changeover_duration:
        yield (place / ("changeovers" if center.changeovers else "defaultChangeoverDuration")).fault(
            f"{cause} changeovers"
        )
    for index, machine in enumerate(center.machines):
        if machine.power_kw or machine.idle_power_kw:
            field = f"machines[{index}].{'powerKw' if machine.power_kw else 'idlePowerKw'}"
            yield (place / field).fault("a supplier's energy is not counted")


def _route_faults(place: Place, job: Job, centers: dict[str, WorkCenter], skills: _Skills) -> Iterator[Fault]:
    route = [centers.get(operation.work_center_id) for operation in job.operations]
    for index, (operation, center) in enumerate(zip(job.operations, route, strict=True)):
        at = place / f"operations[{index}]"
        yield from duration_faults(at, "setupDuration", operation.setup_duration)
        yield from range_faults(at, "transferQuantity", operation.transfer_quantity, _MOST)
        if operation.needs and center and center.works_on_sheets:
            yield (at / "needs").fault(f"a sheet holds several jobs, so give the need to {shown(center.id)} itself")
        elif operation.needs and center and center.is_outside:
            yield (at / "needs").fault(f"{shown(center.id)} is outside, and needs none of the shop's people or tools")
        else:
            yield from skills.faults(at, operation.needs)
        if operation.transfer_quantity > 0 and index + 1 < len(route):
            for one in (one for one in route[index : index + 2] if one and (one.works_on_sheets or one.is_outside)):
                where = f"{shown(one.id)} " + ("is outside" if one.is_outside else "works on whole sheets")
                yield (at / "transferQuantity").fault(f"is only for two job operations in the shop, and {where}")
                break


def crew_faults(instance: Instance) -> Iterator[Fault]:
    """Steps for which no crew can ever be had. Each cause is named once."""
    problem, crews, seen = instance.problem, instance.crews, set[object]()
    if (units := sum(map(len, instance.unit_free_times.values()))) > limits.UNITS:
        yield too_many("resources", "people and tools that can be busy at once", units, limits.UNITS)
        return
    for number, job in enumerate(problem.jobs if problem.resources else ()):
        for index, step in enumerate(instance.routes[job.id]):
            if not step.needs or crews.machines_for(step) or instance.fact(("", job.id, index)):
                continue
            if (step.center_id, step.needs) not in seen:
                seen.add((step.center_id, step.needs))
                cause = f"{shown(step.center_id)} needs {listed([need.skill for need in step.needs])}"
                if crews.usual("", step.needs) is None:
                    cause += " at once, and there are too few people or tools for that"
                else:
                    cause += ", but no machine that may do it shares a weekly shift with those who can"
                yield Place(f"jobs[{number}].operations[{index}]", job.id).fault(cause)
