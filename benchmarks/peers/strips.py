"""The density in percent that a peer reaches on a strip. Usage: strips.py spyrrow|packingsolver FILE SECONDS CORES

It runs in a Python of its own, since packingsolver needs 3.12 or later.
"""

import json
import sys
from pathlib import Path


def corners(item: dict) -> list[tuple[float, float]]:
    return list(dict.fromkeys(map(tuple, item["shape"]["data"])))


def spyrrow(data: dict, seconds: int, cores: int) -> float:
    import spyrrow as peer

    items = [
        peer.Item(str(number), corners(item), item["demand"], item["allowed_orientations"])
        for number, item in enumerate(data["items"])
    ]
    settings = peer.StripPackingConfig(
        early_termination=False, total_computation_time=seconds, num_workers=cores, seed=1
    )
    return 100 * peer.StripPackingInstance("strip", data["strip_height"], items).solve(settings).density


def packingsolver(data: dict, seconds: int, cores: int) -> float:
    """It chooses its own number of threads. 0 if it has not placed every part."""
    from packingsolver import irregular as peer

    builder, area, height = peer.InstanceBuilder(), 0.0, data["strip_height"]
    builder.set_objective(peer.Objective.OpenDimensionX)
    for item in data["items"]:
        ring = corners(item)
        signed = sum(a * d - b * c for (a, b), (c, d) in zip(ring, [*ring[1:], ring[0]], strict=True)) / 2
        shape = peer.build_shape([peer.BuildShapeElement(x, y) for x, y in ring[:: 1 if signed > 0 else -1]])
        turns = [(angle, angle, False) for angle in item["allowed_orientations"]]
        builder.add_item_type(shape, allowed_rotations=turns, copies=item["demand"])
        area += abs(signed) * item["demand"]
    builder.add_bin_type(peer.build_rectangle(3 * area / height, height))
    settings = peer.OptimizeParameters()
    settings.time_limit, settings.verbosity_level = seconds, 0
    solution = peer.optimize(builder.build(), settings).solution
    return 100 * area / height / solution.x_max() if solution.full() else 0


if __name__ == "__main__":
    name, path, *numbers = sys.argv[1:]
    print(
        {"spyrrow": spyrrow, "packingsolver": packingsolver}[name](
            json.loads(Path(path).read_text()), *map(int, numbers)
        )
    )
