"""Metal in kilograms. Where a problem states no density, it is taken from the name of the material."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from sheetshop.v1.problem_pb2 import Job, Problem
from sheetshop.v1.schedule_pb2 import Schedule
from sheetshop_papers.outlines import outlines, part_area_mm2
from sheetshop_papers.text import listed

STEEL = 7_850  # kg/m³
MATERIALS_NAMED = 6
# Usual densities, and the words and grades that tell a metal. The first that fits counts, so coated steel is steel.
_METALS = (
    (7_900, r"stainless|inox\w*|rvs|edelstahl|v[24]a|1\.4[345]\d\d|x\d+crni\w*|(aisi|ss|sus)? ?3(04|16|21)(l|ti)?"),
    (STEEL, r"\w*(steel|stahl|staal)\w*|acier|s ?[2-9]\d\d\w*|d[cdx] ?\d\d\w*|st ?[135]\d|a36|hardox\w*|corten\w*"),
    (2_700, r"al|alu|alumin(i?um|io)|al(mg|mn|si|cu|99)\w*|aw[- ]?\d{4}\w*|1050a?|3003|50(05|52|83)|5754|60(61|82)"),
    (8_500, r"brass|messing|laiton|cuzn\w*"),
    (8_940, r"copper|kupfer|koper|cuivre|cu"),
    (4_510, r"titan(ium)?"),
)


class Weights(NamedTuple):
    steel_kg: float  # of the sheets that are cut, whatever their metal
    waste_kg: float
    density_note: str


@lru_cache(maxsize=1024)
def known_density(material: str) -> int | None:
    """In kg/m³."""
    name = material.casefold().replace("_", " ")
    return next((density for density, names in _METALS if re.search(rf"(?<![\w.])({names})\b", name)), None)


def densities(problem: Problem) -> dict[str, float]:
    """Of the materials that it lists. Their prices go by these too."""
    return {one.id: one.density_kg_m3 if one.HasField("density_kg_m3") else STEEL for one in problem.materials}


def _density(material: str, stated: Mapping[str, float] | None) -> float | None:
    return (stated or {}).get(material) or known_density(material)


def kilograms(area_m2: float, job: Job, stated: Mapping[str, float] | None = None) -> float:
    """Of so much of a job's material."""
    return area_m2 * job.thickness_mm / 1000 * (_density(job.material, stated) or STEEL)


def density_note(materials: Iterable[str], stated: Mapping[str, float] | None = None) -> str:
    groups: dict[float | None, list[str]] = {}
    for name in sorted(set(materials)):
        groups.setdefault(_density(name, stated), []).append(name)
    unknown = groups.pop(None, [])
    known = "; ".join(f"{density:,g} kg/m³ for {listed(names, MATERIALS_NAMED)}" for density, names in groups.items())
    guess = f"The density of {listed(unknown, MATERIALS_NAMED)} is not known, so steel's {STEEL:,} kg/m³ is used."
    return " ".join([f"Weights are at {known}."] * bool(known) + [guess] * bool(unknown))


def weights(problem: Problem, schedule: Schedule) -> Weights:
    """For a schedule of that problem."""
    jobs, steel, used, materials = {job.id: job for job in problem.jobs}, 0.0, 0.0, set()
    areas = {kind.id: kind.length_mm * kind.width_mm / 1e6 for kind in problem.sheet_types}
    shapes, stated = outlines(problem), densities(problem)
    for sheet in schedule.sheets:
        first = jobs[sheet.parts[0].job_id]
        steel += kilograms(areas[sheet.sheet_type_id], first, stated)
        materials.add(first.material)
        for part in sheet.parts:
            used += kilograms(part_area_mm2(jobs[part.job_id], shapes) * part.quantity / 1e6, first, stated)
    return Weights(steel, max(0.0, steel - used), density_note(materials, stated))
