import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from google.protobuf import descriptor_pb2, descriptor_pool, duration_pb2, text_format, timestamp_pb2
from google.protobuf.json_format import MessageToDict, ParseDict
from google.protobuf.message_factory import GetMessageClass
from hypothesis import given, settings

from sheetshop.v1 import problem_pb2, run_pb2, schedule_pb2
from sheetshop_service.convert import fields
from sheetshop_service.convert.readers import reader
from sheetshop_service.convert.to_messages import options_message, violation_messages
from sheetshop_service.convert.to_model import options_from, problem_from, schedule_from
from sheetshop_service.convert.writers import writer
from sheetshop_solver import Algorithm, Objective, Options, Problem, Report, Result, Schedule, Task, Violation
from tests.shops import message, plants


def unmatched(descriptor, *models):
    """The fields that only the message or only its models have, here and in all that it holds."""
    pairs = [(model, pair) for model in models for pair in fields.pairs(descriptor, model)]
    paired = {pair.field.name for _, pair in pairs}
    found = {f"message {descriptor.name}.{name}" for name in set(descriptor.fields_by_name) - paired}
    for model in models:
        own = {field.name for field in dataclasses.fields(model)} - {p.model.name for m, p in pairs if m is model}
        found |= {f"model {model.__name__}.{name}" for name in own}
    for _, pair in pairs:
        inner = pair.value.message_type
        if dataclasses.is_dataclass(pair.kind) and inner.name != "ScheduleSummary":
            found |= unmatched(inner, *([Schedule, Report] if pair.kind is Schedule else [pair.kind]))
    return found


def test_every_field_of_a_message_is_in_the_model_and_the_reverse():
    assert unmatched(problem_pb2.Problem.DESCRIPTOR, Problem) == set()
    the_servers_own = ("id", "state", "error", "request_id", "create_time", "start_time", "end_time")
    the_servers_own += ("basis", "basis_revision", "labels")
    assert unmatched(run_pb2.Run.DESCRIPTOR, Result) == {
        *(f"message Run.{name}" for name in the_servers_own),
        "message Progress.sequence",
        "message Schedule.id",
        "model Schedule.report",  # its fields stand in the message Schedule
        "message Run.front",  # made from the next
        "model Result.schedules",
        "message Run.generations_to_feasible",  # made from the next
        "model Progress.generations_to_feasible",
    }
    summary = unmatched(schedule_pb2.ScheduleSummary.DESCRIPTOR, Schedule, Report)
    assert {name for name in summary if name.startswith("message")} == {"message ScheduleSummary.id"}


def test_the_tables_name_only_fields_that_exist():
    names = {*fields.IRREGULAR, *(name for name in fields.ROUNDED_DOWN if "." in name)}
    names |= {
        f"{kind}.{name}" for table in (fields.NOT_READ, fields.NOT_WRITTEN) for kind in table for name in table[kind]
    }
    for name in names:
        assert descriptor_pool.Default().FindFieldByName(f"sheetshop.v1.{name}")


# A message that the service has never heard of, with each kind of plain field.
CREW = """
name: "crew.proto" syntax: "proto3"
dependency: ["google/protobuf/duration.proto", "google/protobuf/timestamp.proto"]
message_type {
  name: "Person"
  field { number: 1 name: "name" type: TYPE_STRING }
  field { number: 2 name: "due_time" type_name: ".google.protobuf.Timestamp" }
}
message_type {
  name: "Crew"
  field { number: 1 name: "size" type: TYPE_INT32 }
  field { number: 2 name: "pace" type: TYPE_DOUBLE proto3_optional: true oneof_index: 0 }
  field { number: 3 name: "hire_time" type_name: ".google.protobuf.Timestamp" }
  field { number: 4 name: "skills" type: TYPE_STRING label: LABEL_REPEATED }
  field { number: 5 name: "breaks" type_name: ".google.protobuf.Duration" label: LABEL_REPEATED }
  field { number: 6 name: "lead" type_name: ".Person" }
  field { number: 7 name: "people" type_name: ".Person" label: LABEL_REPEATED }
  field { number: 8 name: "rates" type_name: ".Crew.RatesEntry" label: LABEL_REPEATED }
  field { number: 9 name: "stand_ins" type_name: ".Crew.StandInsEntry" label: LABEL_REPEATED }
  field { number: 10 name: "lag" type_name: ".google.protobuf.Duration" }
  oneof_decl { name: "_pace" }
  nested_type {
    name: "RatesEntry" options { map_entry: true }
    field { number: 1 name: "key" type: TYPE_STRING } field { number: 2 name: "value" type: TYPE_DOUBLE }
  }
  nested_type {
    name: "StandInsEntry" options { map_entry: true }
    field { number: 1 name: "key" type: TYPE_STRING } field { number: 2 name: "value" type_name: ".Person" }
  }
}
"""


@dataclass(frozen=True)
class Person:
    name: str
    due_time: int | None = None


@dataclass(frozen=True)
class Crew:
    size: int
    lead: Person | None
    pace: float = 1.0
    hire_time: int | None = None
    skills: tuple[str, ...] = ()
    breaks: Sequence[int] = ()
    people: Sequence[Person] = ()
    rates: Mapping[str, float] = dataclasses.field(default_factory=dict)
    stand_ins: Mapping[str, Person] = dataclasses.field(default_factory=dict)
    lag: float = 0.0


def crew_descriptor():
    pool = descriptor_pool.DescriptorPool()
    for module in (duration_pb2, timestamp_pb2):
        pool.AddSerializedFile(module.DESCRIPTOR.serialized_pb)
    pool.Add(text_format.Parse(CREW, descriptor_pb2.FileDescriptorProto()))
    return pool.FindMessageTypeByName("Crew")


def test_new_plain_fields_go_both_ways_by_name_alone():
    descriptor = crew_descriptor()
    kind, read, write = GetMessageClass(descriptor), reader(descriptor, Crew), writer(descriptor, Crew)
    plain = {"size": 3, "pace": 0.0, "skills": ["weld"], "rates": {"b": 2.0, "a": 1.0}, "lag": "-1.500s"}
    plain |= {"people": [{"name": "fitter"}, {}], "standIns": {"day": {"name": "welder"}}}
    times = {"hireTime": "1970-01-01T00:00:07.2Z", "breaks": ["0.1s"], "lead": {"dueTime": "1970-01-01T00:00:07.9Z"}}
    crew = read(ParseDict(plain | times, kind()))
    people, stand_ins = [Person("fitter"), Person("")], {"day": Person("welder")}
    assert crew == Crew(3, Person("", 7), 0.0, 8, ("weld",), (1,), people, {"a": 1, "b": 2}, stand_ins, -1.5)
    assert list(crew.rates) == ["a", "b"]
    rounded = {"hireTime": "1970-01-01T00:00:08Z", "breaks": ["1s"], "lead": {"dueTime": "1970-01-01T00:00:07Z"}}
    assert MessageToDict(write(kind(), crew)) == plain | rounded
    assert read(kind()) == Crew(0, None, people=[])


def test_a_field_on_one_side_only_is_found():
    @dataclass
    class Other:
        name: str
        age: int

    person = crew_descriptor().fields_by_name["lead"].message_type
    assert unmatched(person, Other) == {"message Person.due_time", "model Other.age"}


@settings(max_examples=25)
@given(plants())
def test_a_problem_survives_the_way_there_and_back(shop):
    problem = problem_from(message(shop))
    assert problem_from(writer(problem_pb2.Problem.DESCRIPTOR, Problem)(problem_pb2.Problem(), problem)) == problem


def test_fractions_of_a_second_go_to_the_safe_side():
    time, span = "1970-01-01T00:00:10.5Z", "10.5s"
    step = {"duration": span, "transferDuration": "-0.5s", "machineDurations": {"m": span}}
    job = {"releaseTime": time, "dueTime": time, "deadlineTime": time, "operations": [step]}
    calendar = {"closures": [{"startTime": time, "endTime": time}]}
    problem = problem_from(message({"startTime": time, "jobs": [job], "calendars": [calendar]}))
    (job,), (closure,) = problem.jobs, problem.calendars[0].closures
    assert (problem.start_time, job.release_time, job.due_time, job.deadline_time) == (11, 11, 10, 10)
    assert (closure.start_time, closure.end_time) == (10, 11)
    (step,) = job.operations
    assert (step.duration, step.machine_durations, step.transfer_duration) == (11, {"m": 11}, -1)


def test_problems_share_no_list():
    one, other = (problem_from(problem_pb2.Problem()) for _ in range(2))
    for entries in (one.jobs, one.calendars, one.fixed.tasks):
        entries.append("changed")
    assert (other.jobs, other.calendars, other.fixed.tasks) == ([], [], [])


def test_what_the_solver_works_out_is_not_read():
    task = {"machine_id": "m", "job_id": "j", "setup_class": "stale", "setup_duration": {"seconds": 9}}
    schedule = schedule_from(schedule_pb2.Schedule(tasks=[task], proof={"proven": True}))
    assert (schedule.tasks, schedule.proof) == ([Task("m", "", "j", 0, 0, 0)], None)


def test_options_keep_their_defaults_their_zeros_and_their_names():
    assert options_from(run_pb2.Options()) == Options()
    objectives = (Objective.ENERGY, Objective.WASTE)
    options = Options(time_limit=0.25, seed=0, warm_start=False, algorithm=Algorithm.EXACT, objectives=objectives)
    assert options_message(options).objectives == [run_pb2.OBJECTIVE_ENERGY, run_pb2.OBJECTIVE_WASTE]
    assert options_from(options_message(options)) == options


def test_a_violation_lists_only_its_first_names():
    (violation,) = violation_messages([Violation("late", [f"J{number}" for number in range(99)])])
    assert len(violation.job_ids) == fields.NAMES_LISTED
