"""The study's generation: vary, repair, select."""

from collections.abc import Callable, Iterator

import numpy as np

from sheetshop_solver.algorithms.study.encoding import Encoding, Trials
from sheetshop_solver.algorithms.study.repair import Reals
from sheetshop_solver.evolution import LargeGde3
from sheetshop_solver.model.options import Options


def generations(
    encoding: Encoding, options: Options, judged: Callable[[Reals], Reals]
) -> Iterator[tuple[Trials, float]]:
    """Without end: each generation's trials, and the feasible share of the population after it.

    `judged` turns objectives into what selection sees.
    """
    random, (jobs, centers) = np.random.default_rng(options.seed), encoding.matrices.work.shape
    gde3 = LargeGde3(
        random.random((options.population_size or 0, jobs * (centers + jobs))),
        crossover_rate=options.crossover_rate or 0.0,
        scale_factor=options.scale_factor or 0.0,
        seed=options.seed,
    )
    while True:
        genes = gde3.ask()
        trials = encoding.repair(genes, random)
        gde3.tell(genes, judged(trials.objectives), trials.scores["violation"])
        yield trials, float(np.mean(gde3.violations == 0))
