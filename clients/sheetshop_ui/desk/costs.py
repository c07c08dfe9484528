"""What a planner's edits cost or break, as the server judges them."""

import asyncio
from dataclasses import dataclass

from sheetshop_client import AsyncClient, InvalidInputError
from sheetshop_papers.text import listed
from sheetshop_papers.words import duration, money
from sheetshop_ui.plans.edits import Edited
from sheetshop_ui.plans.measures import LATENESS, MAKESPAN


@dataclass(frozen=True)
class Cost:
    words: str
    mood: str  # "good", "bad", "broken" or none


async def cost_of(client: AsyncClient, edited: Edited) -> Cost:
    plan = edited.plan
    problem, schedule = await asyncio.to_thread(lambda: (edited.problem(), edited.schedule()))
    try:
        verdict = await client.evaluate(problem, schedule)
    except InvalidInputError as error:
        return _broken([plan.local_time.within(fault.description) for fault in error.faults])
    known = {violation.description for violation in plan.schedule.violations}
    if broken := [violation.description for violation in verdict.violations if violation.description not in known]:
        return _broken(list(map(plan.local_time.within, broken)))
    more = round(LATENESS.of(verdict.metrics) - LATENESS.of(plan.metrics))
    parts = [f"{duration(more)} {'more' if more > 0 else 'less'} lateness." if more else "No more lateness."]
    for fate, is_late in (("late", True), ("on time", False)):
        names = [name for name, late in edited.lateness.items() if (late > 0) == is_late != (plan.lateness(name) > 0)]
        parts += [f"Now {fate}: {listed(sorted(names), 3)}."] if names else []
    if round(dearer := verdict.metrics.cost - plan.metrics.cost):
        parts.append(f"It costs {money(abs(dearer), plan.problem.currency)} {'more' if dearer > 0 else 'less'}.")
    if abs(longer := MAKESPAN.of(verdict.metrics) - MAKESPAN.of(plan.metrics)) >= 60:
        parts.append(f"All is done {duration(longer)} {'later' if longer > 0 else 'sooner'}.")
    return Cost(" ".join([*parts, edited.remark]).strip(), "bad" if more > 0 else "good" if more else "")


def _broken(descriptions: list[str]) -> Cost:
    more = f" And {len(descriptions) - 1:,} more." if len(descriptions) > 1 else ""
    return Cost(f"This breaks a hard rule: {descriptions[0].rstrip('.')}.{more}", "broken")
