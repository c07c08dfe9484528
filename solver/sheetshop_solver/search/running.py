"""Run the search, and turn its front into schedules."""

from sheetshop_solver.arrays import Encoding
from sheetshop_solver.context import Context, Found
from sheetshop_solver.search.generations import Search


def run(context: Context) -> Found:
    encoding = Encoding(context.problem)
    search = Search(encoding, context)
    reason = search.run()
    schedules = (encoding.schedule_of(member.genes) for member in search.front.most_useful_first())
    return Found(schedules, reason, search.progress)
