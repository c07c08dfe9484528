"""Run the search, and turn its front into schedules."""

from sheetshop_solver.algorithms.context import Context, Found
from sheetshop_solver.algorithms.edd.simulation import edd_schedule
from sheetshop_solver.algorithms.gde3.encoding.encoding import Encoding
from sheetshop_solver.algorithms.gde3.search import Search
from sheetshop_solver.instance.targets import targets
from sheetshop_solver.model.result import StopReason


def run(context: Context) -> Found:
    instance, starts = context.instance, [context.baseline]
    jobs = instance.problem.jobs
    if any(instance.pins.values()) or any(job.after_job_ids or job.deadline_time is not None for job in jobs):
        # The shop's policy looks at due times alone. Told of the rest, it gives a better start.
        starts.append(edd_schedule(instance, {name: target.time for name, target in targets(instance).items()}))
    encoding = Encoding(instance, context.options, starts)
    if not len(encoding.data.operations):  # everything has started
        return Found([context.baseline], StopReason.OPTIMAL)
    search = Search(encoding, context, starts)
    reason = search.run()
    if not search.front.members:
        return Found([], reason, search.history.progress, nearest=encoding.schedule_of(search.front.best[0].genes))
    schedules = (encoding.schedule_of(member.genes) for member in search.front.most_useful_first())
    return Found(schedules, reason, search.history.progress)
