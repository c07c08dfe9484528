"""Faults in a run's labels, or in those to filter by."""

from collections.abc import Iterator, Mapping

from sheetshop_solver import Fault
from sheetshop_solver.model.faults import Place
from sheetshop_solver.validation.sizes import too_many

LABELS, LABEL_BYTES = 64, 4_000  # a page of 500 runs holds them all


def label_faults(labels: Mapping[str, str]) -> Iterator[Fault]:
    if len(labels) > LABELS:
        yield too_many("labels", "labels", len(labels), LABELS)
    elif (size := sum(len((name + text).encode()) for name, text in labels.items())) > LABEL_BYTES:
        yield too_many("labels", "bytes", size, LABEL_BYTES)
    if "" in labels:
        yield Place("labels").fault("each needs a name")
