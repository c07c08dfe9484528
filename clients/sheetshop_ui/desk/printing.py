"""A plan as the papers take it: with the revision under which it was released."""

import asyncio
from datetime import UTC

from sheetshop_papers import Plan
from sheetshop_ui.desk.desk import Desk
from sheetshop_ui.plans.open_plan import OpenPlan

RELEASES_SEARCHED = 500


async def for_papers(desk: Desk, plan: OpenPlan) -> Plan:
    releases = await desk.client.list_releases(desk.shop_id, limit=RELEASES_SEARCHED)
    release = next((one for one in releases if (one.run_id, one.schedule_id) == plan.origin), None)
    revision, released = (release.revision, release.create_time.ToDatetime(UTC)) if release else (0, None)
    run = plan.ended.run

    def build() -> Plan:
        return Plan(plan.problem, plan.schedule, run.front, run.baseline, plan.local_time.zone, revision, released)

    return await desk.kept((run.id, f"papers of {plan.id}, {revision}"), lambda: asyncio.to_thread(build))
