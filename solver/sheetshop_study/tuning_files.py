"""A tuning's table, plot and options file."""

import json
from pathlib import Path

from sheetshop_study import plots
from sheetshop_study.tables import Table, feasibility_text, spread_text, write_csv
from sheetshop_study.tuning import Tuning

TABLE, PLOT, OPTIONS = "tuning.csv", "tuning.png", "options.json"


def write_tuning(tuning: Tuning, folder: Path) -> None:
    heading = ["stage", "n_per_gene" if tuning.per_gene else "n", "cr", "f", "hypervolume", "hypervolume_deviation"]
    heading += ["generations_to_feasible", "generations_deviation", "runs_all_feasible", "seconds"]
    rows = []
    for score in tuning.scores:
        volume, feasible = score.hypervolume, score.generations_to_feasible
        generations = (feasible.mean, feasible.deviation, feasible.count) if feasible else ("", "", 0)
        rows.append([score.stage, *score.setting, volume.mean, volume.deviation, *generations, score.seconds])
    write_csv(folder / TABLE, heading, rows)
    plots.tuning(tuning).savefig(folder / PLOT)
    options = {
        "algorithm": f"ALGORITHM_{tuning.options.algorithm.name}",
        "populationSize": tuning.options.population_size,
        "crossoverRate": tuning.options.crossover_rate,
        "scaleFactor": tuning.options.scale_factor,
    }
    (folder / OPTIONS).write_text(json.dumps(options, indent=2) + "\n")


def best_settings(tuning: Tuning, count: int) -> Table:
    rows = [
        [
            str(score.stage),
            f"{score.setting.size:g}{'D' if tuning.per_gene else ''}",
            f"{score.setting.crossover_rate:g}",
            f"{score.setting.scale_factor:g}",
            spread_text(score.hypervolume, ".3f"),
            feasibility_text(score.generations_to_feasible, score.hypervolume.count),
        ]
        for score in tuning.scores[:count]
    ]
    return Table(["Stage", "N", "CR", "F", "Hypervolume", "Generations to all feasible"], rows)
