"""How a job is named on every page."""

from collections.abc import Mapping

from sheetshop.v1.problem_pb2 import Job
from sheetshop_papers.outlines import Outline
from sheetshop_papers.words import label_names

LABELS_NAMED = 3


def part_of(job: Job) -> str:
    if job.shape_id:
        return job.shape_id
    size = f"{job.part_length_mm:g} × {job.part_width_mm:g} mm" if job.part_length_mm else ""
    return size or (f"{job.part_area_mm2 / 1e6:.3g} m²" if job.part_area_mm2 else "")


def sized(job: Job, shapes: Mapping[str, Outline]) -> str:
    """The part, with the size of its drawing."""
    if job.shape_id not in shapes:
        return part_of(job)
    length, width = shapes[job.shape_id].sides
    return f"{job.shape_id}, {length:.0f} × {width:.0f} mm"


def material_of(job: Job) -> str:
    return f"{job.material} {job.thickness_mm:g} mm" if job.thickness_mm else job.material


def route_of(job: Job) -> str:
    return " → ".join(operation.work_center_id for operation in job.operations)


def labels_of(job: Job) -> dict[str, str]:
    """Those by which people know an order come first."""
    return {name: job.labels[name] for name in label_names(job.labels) if job.labels[name]}


def known_as(job: Job) -> str:
    return " · ".join(list(labels_of(job).values())[:LABELS_NAMED])


def matches(job: Job, wanted: str) -> bool:
    """Whether each of these words is in the job's id, its material, its drawing's name or one of its labels."""
    words = " ".join([job.id, material_of(job), job.shape_id, *job.labels.values()]).casefold()
    return all(word in words for word in wanted.casefold().split())
