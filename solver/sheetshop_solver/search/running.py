"""Run the search, and turn its front into schedules."""

from sheetshop_solver.context import Context, Found
from sheetshop_solver.edd.simulation import edd_schedule
from sheetshop_solver.result import StopReason
from sheetshop_solver.search.encoding import Encoding
from sheetshop_solver.search.generations import Search
from sheetshop_solver.search.targets import targets


def run(context: Context) -> Found:
    plant, starts = context.plant, [context.baseline]
    jobs = plant.problem.jobs
    if any(plant.pins.values()) or any(job.after_job_ids or job.deadline_time is not None for job in jobs):
        # The shop's policy looks at due times alone. Told of the rest, it gives a better start.
        starts.append(edd_schedule(plant, {name: target.time for name, target in targets(plant).items()}))
    encoding = Encoding(plant, context.options, starts)
    if not len(encoding.shop.operations):  # everything has started
        return Found([context.baseline], StopReason.OPTIMAL)
    search = Search(encoding, context, starts)
    reason = search.run()
    if not search.front.members:
        return Found([], reason, search.progress, nearest=encoding.schedule_of(search.front.best[0].genes))
    schedules = (encoding.schedule_of(member.genes) for member in search.front.most_useful_first())
    return Found(schedules, reason, search.progress)
