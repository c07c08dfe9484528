"""The plan in force, as the arguments of `replan` and `quote` name it."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from sheetshop.v1.run_pb2 import Basis
from sheetshop.v1.scheduler_pb2 import Fault
from sheetshop_cli.connection import plain_errors
from sheetshop_cli.exits import BAD_INPUT, CommandError
from sheetshop_client import InvalidInputError
from sheetshop_client.files import read_schedule

FLAGS = {"basis.quoteJobIds": "--job", "basis.shopId": "--shop-id", "options.maxChanges": "--max-changes"}


def basis_of(arguments: argparse.Namespace) -> Basis:
    if sum(one is not None for one in (arguments.schedule, arguments.run, arguments.shop_id)) != 1:
        raise CommandError("error: name the plan in force with one of SCHEDULE, --run and --shop-id", BAD_INPUT)
    if arguments.run and not arguments.schedule_id:
        raise CommandError("error: --run needs --schedule-id, to say which of its schedules is in force", BAD_INPUT)
    if arguments.shop_id and arguments.schedule_id:
        raise CommandError("error: --schedule-id does not go with --shop-id, which has one plan in force", BAD_INPUT)
    basis = Basis(run_id=arguments.run, shop_id=arguments.shop_id, quote_job_ids=vars(arguments).get("job"))
    basis.now_time.FromDatetime(arguments.now or datetime.now(UTC))
    basis.freeze_duration.seconds = arguments.freeze
    if arguments.schedule:
        with plain_errors(arguments.schedule):
            basis.schedule.CopyFrom(read_schedule(arguments.schedule, arguments.schedule_id))
    elif arguments.run:
        basis.schedule_id = arguments.schedule_id
    return basis


@contextmanager
def located_basis_errors(arguments: argparse.Namespace) -> Iterator[None]:
    """Faults in the plan or in a flag are not those of the problem's file. They are told first, and alone."""
    try:
        yield
    except InvalidInputError as error:
        for prefix, source in (("basis.schedule.", vars(arguments).get("schedule")), *((path, None) for path in FLAGS)):
            if found := [fault for fault in error.faults if fault.field.startswith(prefix)]:
                texts = [FLAGS.get(prefix, "") + fault.description.removeprefix(prefix) for fault in found]
                with plain_errors(source):
                    raise InvalidInputError([Fault(description=text) for text in texts]) from None
        raise
