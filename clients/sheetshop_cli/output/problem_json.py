"""A problem as proto3 JSON, without the fields that are not set. protobuf's own writer takes longer than the import."""

import functools
import json
from collections.abc import Callable
from datetime import datetime, timedelta
from json.encoder import encode_basestring_ascii as quoted
from typing import Any

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.json_format import MessageToDict

from sheetshop.v1.problem_pb2 import Job, Problem

Writer = Callable[[Any], str]

_EPOCH = datetime(1970, 1, 1)


def problem_json(problem: Problem) -> str:
    shop = Problem(**{field.name: value for field, value in problem.ListFields() if field.name != "jobs"})
    writers = {field: (f'"{field.json_name}": ', _writer(field)) for field in Job.DESCRIPTOR.fields}

    def job_json(job: Job) -> str:
        return ", ".join([key + write(value) for field, value in job.ListFields() for key, write in [writers[field]]])

    jobs = "}, {".join(map(job_json, problem.jobs))
    members = [json.dumps(MessageToDict(shop))[1:-1], jobs and f'"jobs": [{{{jobs}}}]']
    return f"{{{', '.join(filter(None, members))}}}"


def _writer(field: FieldDescriptor) -> Writer:
    if field.name == "operations":
        return _operations_writer()
    if field.message_type and field.message_type.name == "Timestamp":
        return _timestamp
    if field.name == "labels":
        return lambda labels: json.dumps(dict(sorted(labels.items())))
    if field.message_type or field.enum_type or field.is_repeated:
        return lambda value: json.dumps(MessageToDict(Job(**{field.name: value}))[field.json_name])
    return quoted if field.type == field.TYPE_STRING else functools.cache(json.dumps)  # sizes repeat


def _timestamp(time: Any) -> str:
    return quoted(time.ToJsonString()) if time.nanos else f'"{(_EPOCH + timedelta(0, time.seconds)).isoformat()}Z"'


def _duration(length: Any) -> str:
    return quoted(length.ToJsonString()) if length.nanos else f'"{length.seconds}s"'


def _operations_writer() -> Writer:
    known: dict[bytes, str] = {}  # most operations come many times

    def write(operation: Any) -> str:
        fields = operation.ListFields()
        if any(field.is_repeated or field.enum_type for field, _ in fields):
            return json.dumps(MessageToDict(operation))
        members = (
            f'"{field.json_name}": {_duration(one) if field.message_type else json.dumps(one)}' for field, one in fields
        )
        return f"{{{', '.join(members)}}}"

    def write_all(operations: Any) -> str:
        texts = [
            known.get(key := one.SerializeToString()) or known.setdefault(key, write(one)) for one in operations[:]
        ]
        return f"[{', '.join(texts)}]"

    return write_all
