"""The front as a chart of waste against lateness."""

import math
from typing import NamedTuple

from markupsafe import Markup

from sheetshop_papers.contents.overview import Point
from sheetshop_papers.drawings.markup import render

LEFT, RIGHT, TOP, BOTTOM = 52, 490, 26, 250  # on a canvas of 510 by 290
APART = 14  # the least distance between two points with a label


class Dot(NamedTuple):
    x: float
    y: float
    point: Point
    labelled: bool


class _Axis:
    """From one round number to another, around all values."""

    def __init__(self, values: list[float], first: int, last: int) -> None:
        rough = max(max(values) - min(values), 0.04) / 4
        power = 10.0 ** math.floor(math.log10(rough))
        self._step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        self._low = math.floor(max(0, min(values)) / self._step)
        self._high = max(self._low + 1, math.ceil(max(values) / self._step))
        self._first, self._last = first, last

    def place(self, value: float) -> float:
        return self._first + (self._last - self._first) * (value / self._step - self._low) / (self._high - self._low)

    def ticks(self) -> list[tuple[float, str]]:
        values = (index * self._step for index in range(self._low, self._high + 1))
        return [(self.place(value), f"{value:,.10g}") for value in values]


def front_chart(points: list[Point]) -> Markup:
    most = max(point.metrics.weighted_tardiness_seconds for point in points)
    unit, seconds = ("hours", 3600) if most > 7200 else ("minutes", 60)
    across = _Axis([point.metrics.waste_area_m2 for point in points], LEFT, RIGHT)
    up = _Axis([point.metrics.weighted_tardiness_seconds / seconds for point in points], BOTTOM, TOP)
    dots: list[Dot] = []
    for point in sorted(points, key=lambda point: (not point.is_chosen, not point.is_baseline)):
        x, y = across.place(point.metrics.waste_area_m2), up.place(point.metrics.weighted_tardiness_seconds / seconds)
        clear = all(math.dist((x, y), dot[:2]) > APART * (1 + dot.point.is_chosen) for dot in dots if dot.labelled)
        dots.append(Dot(x, y, point, clear))
    return render("front.svg", dots=dots[::-1], across=across.ticks(), up=up.ticks(), unit=unit)
