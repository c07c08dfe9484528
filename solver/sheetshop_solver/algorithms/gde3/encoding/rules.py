"""Which rules a problem has, so that the kernels spend nothing on the others."""

from collections.abc import Sequence

import numpy as np

from sheetshop_solver.algorithms.gde3.encoding.lots import Lot
from sheetshop_solver.algorithms.gde3.encoding.works import Works
from sheetshop_solver.instance.features import Feature, features
from sheetshop_solver.instance.hours import DAY
from sheetshop_solver.instance.instance import Instance
from sheetshop_solver.kernels.runtime.jit import Records
from sheetshop_solver.kernels.state import data as layout
from sheetshop_solver.model.options import CALM_OBJECTIVES, Objective, Options
from sheetshop_solver.model.schedule import Schedule


def rules_in_play(
    instance: Instance,
    options: Options,
    baseline: Schedule,
    lots: Sequence[Lot],
    parts: Records,
    lengths: Records,
    assemblies: bool,
    works: Works,
) -> Records:
    """`lengths` are those of the operations, with their setups. The flag for a hint is left unset."""
    objectives, problem = options.objectives, instance.problem
    waits = Objective.EARLINESS in objectives or Objective.ENERGY in objectives
    dues = (job.due_time - instance.start for job in problem.jobs if job.due_time is not None and waits)
    hinted = (task.end_time - instance.start for task in options.hint.tasks) if options.hint else ()
    arrivals = (
        supply.times[-1] - instance.start + baseline.metrics.makespan_seconds for supply in instance.supplies.values()
    )
    times = (*dues, *hinted, *arrivals)
    span = max([2 * baseline.metrics.makespan_seconds, *(min(time, 3650 * DAY) for time in times)])
    divides = parts["divisible"].any() or any(lot.quantity < instance.routes[lot.job.id][0].parts for lot in lots)
    limited = bool(instance.stock)
    # A hint's type may not be the smallest, nor may the cheapest.
    typed = limited or (len(instance.types) > 1 and (options.hint is not None or Objective.COST in objectives))
    special = [
        features(problem).keys() - {Feature.FIXED_WORK, Feature.DONE_WORK, Feature.OWN_SETUPS},
        any(instance.pins.values()),
        divides,
        not set(objectives) <= set(CALM_OBJECTIVES),
        not parts["turnable"].all(),
        any(machine.power_kw or machine.idle_power_kw for machine in instance.machines.values()),
    ]
    first_quantity_gene = 2 * len(lengths) + len(lots)
    first_unit_gene = first_quantity_gene + (int(divides) + typed) * len(lots)
    values = {
        "plain": not any(special),
        "limited": limited,
        "divides": divides,
        "assemblies": assemblies,
        "works": works.has_any,
        "staffed": works.duty_count > 0,
        "sheet_setups": instance.has_own_setups
        and any(instance.routes[lot.job.id][n].own_setup for lot in lots for n in lot.stages),
        "hinted": False,
        "focused": False,
        "typed": typed,
        "counts_earliness": Objective.EARLINESS in objectives,
        "counts_energy": Objective.ENERGY in objectives,
        "counts_makespan": Objective.MAKESPAN in objectives,
        "waits": waits,
        "horizon": span + 60 * DAY,
        "longest_hold": 2 ** (span + 1).bit_length(),
        "typical_duration": max(1, lengths.mean() if len(lengths) else 1),
        "first_quantity_gene": first_quantity_gene,
        "first_type_gene": first_quantity_gene + divides * len(lots),
        "first_unit_gene": first_unit_gene,
        "first_hold_gene": first_unit_gene + works.duty_count,
    }
    return np.array([tuple(values[name] for name in layout.RULES.names or ())], layout.RULES)
