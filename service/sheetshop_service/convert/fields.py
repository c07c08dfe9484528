"""Which field of a message is which field of the model: the one of the same name, unless a table here says otherwise.

So a new field needs no edit in the service if it is a number, a flag, a text, a Timestamp, a Duration or a message,
or a list or a map of those.
"""

import dataclasses
import types
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from enum import Enum
from typing import Any, Union, get_args, get_origin, get_type_hints

from google.protobuf.descriptor import Descriptor, EnumDescriptor, FieldDescriptor

from sheetshop.v1 import problem_pb2 as problem

TIMES = ("google.protobuf.Timestamp", "google.protobuf.Duration")
NAMES_LISTED = 20  # in one violation or note


@dataclass(frozen=True)
class Irregular:
    """A field with another name or form in the model. What is not given here is as usual."""

    name: str = ""
    read: Callable[[Any], Any] | None = None  # from the message's value to the model's
    write: Callable[[Any, Any], object] | None = None  # puts the model's value into the message


def _seconds_by(key: str, field: str, name: str) -> Irregular:
    """A list of waits, for which the model has a mapping."""

    def write(delay: Any, waits: Mapping[str, int]) -> None:
        for what, seconds in waits.items():
            getattr(delay, field).add(**{key: what}, seconds=seconds)

    return Irregular(name, lambda waits: {getattr(wait, key): wait.seconds for wait in waits}, write)


def _modes(plain: int, **flags: int) -> list[Irregular]:
    """An enum for which the model has a flag for each value but the plain one."""

    def flag(name: str, value: int) -> Irregular:
        return Irregular(
            name, lambda mode: mode == value, lambda m, on: setattr(m, "mode", value if on else m.mode or plain)
        )

    return [flag(name, value) for name, value in flags.items()]


MODES = {
    "Nesting.mode": _modes(
        problem.NESTING_MODE_AREA, rectangles=problem.NESTING_MODE_RECTANGLES, shapes=problem.NESTING_MODE_SHAPES
    ),
    "WorkCenter.mode": _modes(
        problem.WORK_CENTER_MODE_JOB,
        works_on_sheets=problem.WORK_CENTER_MODE_SHEET,
        is_outside=problem.WORK_CENTER_MODE_OUTSIDE,
    ),
}
IRREGULAR = {
    "Delay.queues": _seconds_by("work_center_id", "queues", "queue_seconds"),
    "Delay.skills": _seconds_by("skill", "skills", "skill_seconds"),
    "Note.job_ids": Irregular(write=lambda m, names: m.job_ids.extend(names[:NAMES_LISTED])),
    "Options.time_limit": Irregular(write=lambda m, s: m.time_limit.FromTimedelta(timedelta(seconds=max(s, 1e-6)))),
    "Violation.job_ids": Irregular(write=lambda m, names: m.job_ids.extend(names[:NAMES_LISTED])),
    "Violation.sheet_type_ids": Irregular(write=lambda m, names: m.sheet_type_ids.extend(names[:NAMES_LISTED])),
}

# The model has whole seconds, so a fraction goes to the safe side: up, but for these. A bare name holds in any message.
ROUNDED_DOWN = {"deadline_time", "due_time", "Closure.start_time", "Opening.end_time"}

# What the solver works out for itself, and so ignores in a fixed task, a hint or a schedule to evaluate.
NOT_READ = {
    "Schedule": {"metrics", "proof", "violations"},
    "Task": {"setup_class", "setup_duration"},
}

# The caller has the hint, and it may be larger than a reply can be.
NOT_WRITTEN = {"Options": {"hint"}}


@dataclass(frozen=True)
class Pair:
    """A field of a message, and the model's."""

    name: str  # as the tables have it: "Job.due_time"
    field: FieldDescriptor
    model: dataclasses.Field[Any]
    kind: Any  # the model's type for one value: `int` for `Sequence[int] | None`
    may_be_none: bool
    irregular: Irregular

    @property
    def is_map(self) -> bool:
        return bool(self.field.message_type and self.field.message_type.GetOptions().map_entry)

    @property
    def is_record(self) -> bool:
        """Whether one value is a class of the model."""
        return bool(self.value.message_type and self.value.message_type.full_name not in TIMES)

    @property
    def value(self) -> FieldDescriptor:
        """What describes one value."""
        return (
            self.field.message_type.fields_by_name["value"] if self.field.message_type and self.is_map else self.field
        )


def pairs(message: Descriptor, model: type) -> list[Pair]:
    """The fields that both have. A test holds the list of those that only one has."""
    own, hints, found = {field.name: field for field in dataclasses.fields(model)}, get_type_hints(model), []
    for field in message.fields:
        path = f"{message.name}.{field.name}"
        for irregular in MODES.get(path) or [IRREGULAR.get(path, Irregular())]:
            if (name := irregular.name or field.name) not in own:
                continue
            hint = hints[name]
            choices = get_args(hint) if get_origin(hint) in (Union, types.UnionType) else (hint,)
            kind = next(choice for choice in choices if choice is not types.NoneType)
            if field.is_repeated:
                kind = [argument for argument in get_args(kind) if argument is not ...][-1]
            found.append(Pair(path, field, own[name], kind, types.NoneType in choices, irregular))
    return found


def members(values: EnumDescriptor, kind: Any) -> Mapping[int, Enum]:
    """By number. `STOP_REASON_STALLED` is `StopReason.STALLED`."""
    prefix = values.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return {values.values_by_name[prefix + member.name].number: member for member in kind}
