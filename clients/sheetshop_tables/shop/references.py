"""One part of a shop file names another. Letter case does not count there, and a person's name is a skill too."""

from collections.abc import Collection

from sheetshop.v1.problem_pb2 import Problem


def settle_references(problem: Problem) -> None:
    calendars = [calendar.id for calendar in problem.calendars]
    for machine in (machine for center in problem.work_centers for machine in center.machines):
        machine.calendar_id = _spelt_as(machine.calendar_id, calendars)
    skills: dict[str, str] = {}
    for resource in problem.resources:
        resource.calendar_id = _spelt_as(resource.calendar_id, calendars)
        own = resource.skills or filter(None, [resource.id])
        resource.skills[:] = [skills.setdefault(name.casefold(), name) for name in own]
    known = Skills(problem)
    for need in (need for center in problem.work_centers for need in center.needs):
        need.skill = known.find(need.skill) or need.skill
    stocked = {kind.material for kind in problem.sheet_types}
    for material in problem.materials:
        material.id = _spelt_as(material.id, stocked)


def _spelt_as(name: str, known: Collection[str]) -> str:
    alike = [one for one in known if one.casefold() == name.casefold()] if name not in known else []
    return alike[0] if len(alike) == 1 else name


class Skills:
    def __init__(self, problem: Problem) -> None:
        self._skills = {name.casefold(): name for one in problem.resources for name in one.skills}
        self._resources = {one.id.casefold(): one for one in problem.resources if one.id}

    @property
    def names(self) -> list[str]:
        return list(self._skills.values())

    def find(self, name: str) -> str | None:
        """To ask for a person or a tool by name gives it that name as a skill."""
        key = name.casefold()
        if key not in self._skills and (resource := self._resources.get(key)):
            resource.skills.append(resource.id)
            self._skills[key] = resource.id
        return self._skills.get(key)
