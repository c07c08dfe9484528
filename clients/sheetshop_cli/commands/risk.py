"""`sheetshop risk`"""

import argparse
import asyncio
from datetime import tzinfo

from google.protobuf.timestamp_pb2 import Timestamp
from rich.text import Text

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.risk_pb2 import Risk
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import SOLVED
from sheetshop_cli.inputs.problems import load_problem
from sheetshop_cli.inputs.verdicts import judged, start_for
from sheetshop_cli.output.results import plain_table, print_json, print_table
from sheetshop_cli.output.wording import counted, plain
from sheetshop_client.files import read_schedule
from sheetshop_papers.hours import local, shop_zone
from sheetshop_papers.text import when
from sheetshop_tables.shop.shop_file import import_zone

SURE = 0.9
JOBS_SHOWN = 20


def run(arguments: argparse.Namespace) -> int:
    async def assess() -> Risk:
        async with connect(arguments, solves=False) as connection:
            problem, _ = await judged(connection.client, source.problem, schedule)
            return await connection.client.assess_risk(
                problem, schedule, spread=arguments.spread, sample_count=arguments.samples, seed=arguments.seed
            )

    with plain_errors(arguments.schedule):
        schedule = read_schedule(arguments.schedule, arguments.schedule_id)
    source = load_problem(arguments, start_for(schedule))
    with plain_errors(arguments.problem, arguments.server), source.located_errors():
        risk = asyncio.run(assess())
    if arguments.json:
        print_json(risk)
    else:
        _print(risk, source.problem, import_zone(arguments.shop) or shop_zone(source.problem), arguments.all)
    return SOLVED


def _print(risk: Risk, problem: Problem, zone: tzinfo, every_job: bool) -> None:
    def shown(time: Timestamp | None) -> str:
        return when(local(time.seconds, zone), year=False) if time else ""

    dues = {job.id: job.due_time for job in problem.jobs if job.HasField("due_time")}
    late = {
        job.job_id for job in risk.jobs if job.job_id in dues and job.completion_time.seconds > dues[job.job_id].seconds
    }
    unsure = [job for job in risk.jobs if job.on_time_chance < SURE and job.job_id not in late]
    print(f"With work off by {risk.spread:.0%}, in {counted(risk.sample_count, 'run')} of the plan:")
    average = f"{risk.expected_late_job_count:,.1f} of {len(risk.jobs):,}"
    print(f"Late jobs: {average} on average, and {len(late):,} in the plan.")
    print(f"On time in the plan, but less than {SURE:.0%} sure: {counted(len(unsure), 'job')}.")
    rows = risk.jobs if every_job else sorted(unsure, key=lambda job: job.on_time_chance)[:JOBS_SHOWN]
    if rows:
        table = plain_table("Job", "On time", "Due", "Planned", "90% date")
        for job in rows:
            times = map(shown, (dues.get(job.job_id), job.completion_time, job.p90_time))
            table.add_row(Text(plain(job.job_id)), f"{job.on_time_chance:.0%}", *times)
        print()
        print_table(table)
    if len(rows) < len(risk.jobs):
        print("\n--all lists every job." + f" Times are in {zone}." * bool(rows))
    elif rows:
        print(f"\nTimes are in {zone}.")
