"""Faults in the options."""

from collections.abc import Iterator

from sheetshop_solver.model import limits
from sheetshop_solver.model.faults import Fault, Place, shown
from sheetshop_solver.model.options import VARIANTS, Options


def range_faults(options: Options) -> Iterator[Fault]:
    """What no algorithm accepts."""
    place = Place("options")
    if options.time_limit is not None and not 0 < options.time_limit <= limits.TIME_LIMIT:
        cause = f"must be above 0 and at most {limits.TIME_LIMIT:,.0f} s, not {options.time_limit:g} s"
        yield (place / "timeLimit").fault(cause)
    ranges = (
        ("maxGenerations", options.max_generations, 1, limits.GENERATIONS),
        ("stallGenerations", options.stall_generations, 1, limits.GENERATIONS),
        ("seed", options.seed, 0, 2**32 - 1),
        ("populationSize", options.population_size, VARIANTS.get(options.variant, 4), limits.POPULATION),
        ("crossoverRate", options.crossover_rate, 0, 1),
        ("scaleFactor", options.scale_factor, 0, 2),
    )
    for name, value, lowest, highest in ranges:
        if value is not None and not lowest <= value <= highest:
            yield (place / name).fault(f"must be from {lowest:,} to {highest:,}, not {value:,}")
    if options.variant not in VARIANTS:
        yield (place / "variant").fault(f'must be one of {", ".join(VARIANTS)}, not "{shown(options.variant)}"')
    if not 2 <= len(set(options.objectives)) == len(options.objectives) <= 3:
        yield (place / "objectives").fault("must be two or three different ones")
