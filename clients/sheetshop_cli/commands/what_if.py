"""`sheetshop what-if`"""

import argparse
import asyncio
import sys
from datetime import UTC

from sheetshop.v1.problem_pb2 import Problem
from sheetshop.v1.run_pb2 import OBJECTIVE_COST, Basis
from sheetshop_cli.connection import connect, plain_errors
from sheetshop_cli.exits import BAD_INPUT, SOLVED, CommandError
from sheetshop_cli.inputs.basis import basis_of, located_basis_errors
from sheetshop_cli.inputs.options import options_of
from sheetshop_cli.inputs.problems import load_problem
from sheetshop_cli.output.progress import COMPILING
from sheetshop_cli.output.what_if import print_outcomes, print_outcomes_as_json
from sheetshop_cli.output.wording import plain
from sheetshop_client import InvalidInputError
from sheetshop_papers.hours import shop_zone
from sheetshop_tables.shop.shop_file import import_zone
from sheetshop_what_if import ideas
from sheetshop_what_if.trials import Outcome, Reference, Trials


def run(arguments: argparse.Namespace) -> int:
    options, basis = options_of(arguments), basis_of(arguments)
    options.objectives.extend([OBJECTIVE_COST] * (arguments.goal == "cost"))
    source = load_problem(arguments, basis.now_time.ToDatetime(UTC))
    problem, now = source.problem, basis.now_time.seconds
    problem.start_time.CopyFrom(basis.now_time)

    async def weigh() -> tuple[Reference, list[Outcome]]:
        async with connect(arguments, cores=arguments.workers, on_compile=lambda: _say(COMPILING)) as connection:
            if (found := await connection.client.validate(problem, basis=basis)).error_count:
                raise InvalidInputError(found.errors, found.error_count)
            wanted = _asked(arguments, problem, basis)
            await connection.ready
            _say("Planning the shop as it is, three times.")
            trials, outcomes = Trials(connection.client, problem, basis, options), []
            reference = await trials.reference()
            if not wanted:
                zone = import_zone(arguments.shop) or shop_zone(problem)
                wanted = ideas.usual_ideas(problem, reference.kept, now, zone)
            for idea in wanted + [ideas.together(wanted)] * (arguments.together and len(wanted) > 1):
                _say(f"Planning: {idea.words}.")
                outcomes.append(await trials.outcome(idea, reference))
            return reference, outcomes

    with plain_errors(arguments.problem, arguments.server), source.located_errors(), located_basis_errors(arguments):
        reference, outcomes = asyncio.run(weigh())
    (print_outcomes_as_json if arguments.json else print_outcomes)(problem, reference, outcomes)
    return SOLVED


def _say(line: str) -> None:
    print(plain(line), file=sys.stderr)


def _asked(arguments: argparse.Namespace, problem: Problem, basis: Basis) -> list[ideas.Idea]:
    now, zone = basis.now_time.seconds, import_zone(arguments.shop) or shop_zone(problem)
    try:
        asked = [ideas.one_more_machine(problem, name) for name in arguments.add_machine]
        asked += [ideas.one_more_resource(problem, name) for name in arguments.add_resource]
        if arguments.saturday or arguments.saturday_hours:
            asked.append(ideas.saturday_shift(problem, now, zone, arguments.saturday_hours))
        if arguments.late_steel or arguments.sheet_type:
            asked.append(ideas.late_steel(problem, now, arguments.sheet_type or "", arguments.late_steel or 1))
    except ideas.UnfitIdeaError as error:
        raise CommandError(f"error: {plain(str(error))}", BAD_INPUT) from None
    return asked
