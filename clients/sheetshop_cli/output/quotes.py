"""A quote on standard output: each date, and who pays for it."""

from datetime import UTC, tzinfo

from google.protobuf.timestamp_pb2 import Timestamp

from sheetshop.v1.run_pb2 import Result
from sheetshop_cli.output.changes import change_count
from sheetshop_cli.output.wording import NAMES_SHOWN, counted, duration, plain, some_of


def date_of(time: Timestamp, zone: tzinfo) -> str:
    """Rounded up to the minute, since it is a promise."""
    minute = Timestamp(seconds=-(-time.seconds // 60) * 60)
    try:
        return f"{minute.ToDatetime(zone):%a %Y-%m-%d %H:%M %Z}"
    except (OverflowError, ValueError):  # on the last day that there is
        return f"{time.ToDatetime(UTC):%a %Y-%m-%d %H:%M %Z}"


def print_quote(result: Result, zone: tzinfo) -> None:
    names = result.run.options.quote_job_ids
    print(f"{some_of(names, len(names))} can be complete on:")
    for schedule in result.schedules:
        harms, changes = schedule.harms, counted(change_count(schedule.movement), "change")
        who = f"delays {counted(len(harms), 'other job')}:" if harms else "harms no other job."
        print(f"\n{date_of(schedule.quote.completion_time, zone)}  Schedule {schedule.id}, with {changes}, {who}")
        for harm in harms[:NAMES_SHOWN]:
            print(f"  {plain(harm.job_id)} by {duration(harm.delay_seconds)}")
        if len(harms) > NAMES_SHOWN:
            print(f"  … and {len(harms) - NAMES_SHOWN:,} more; --json lists them")
    print("\nA job is delayed by what it ends after both its due time and its completion in the plan in force.")
