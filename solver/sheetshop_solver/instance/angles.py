"""The angles at which a part is tried, of all those that the rules allow."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from numpy.typing import NDArray

Corner = tuple[float, float]
Room = tuple[float, float]  # a sheet's sides within the margin

MOST_ANGLES = 24
EDGES_LAID_LEVEL = 32  # the longest of a hull's, among which the one with the smallest box is sought
ROOMS_TRIED = 8  # the largest, for a part that fits only aslant
QUARTERS = (0.0, 180.0, 90.0, 270.0)


class Angles(NamedTuple):
    """In degrees. The first few are the plain ones, which give the smallest boxes or fit a sheet at all."""

    degrees: tuple[float, ...]
    boxes: tuple[tuple[float, float], ...]  # of the plain ones


def is_allowed(angle: float, step: float) -> bool:
    return not step or abs(angle - step * round(angle / step)) < 1e-9


def angles_of(ring: Sequence[Corner], box: Room, step: float, grain_locked: bool, rooms: Sequence[Room]) -> Angles:
    """`rooms` are in order of falling area."""
    straight = [angle for angle in QUARTERS[: 2 if grain_locked else 4] if is_allowed(angle, step)]
    boxes = [box[::-1] if angle % 180 else box for angle in straight]
    if grain_locked or (step and step % 90 == 0):
        return Angles(tuple(straight), tuple(boxes))
    hull = _Hull(ring, step)
    levels = hull.level_angles()
    plain = dict.fromkeys([*straight, *(hull.snapped(levels[0] + quarter) for quarter in QUARTERS)])
    boxes = hull.boxes(list(plain))
    for room in rooms[:ROOMS_TRIED]:
        if not any(length <= room[0] and width <= room[1] for length, width in boxes):
            best = hull.best_angle_in(room)
            if all(side <= most + 1e-6 for side, most in zip(hull.boxes([best])[0], room, strict=True)):
                plain |= dict.fromkeys([best, hull.snapped(best + 180)])
                boxes = hull.boxes(list(plain))
    others = [*(level + quarter for level in levels[1:3] for quarter in QUARTERS), *range(0, 360, 30)]
    if step * MOST_ANGLES >= 360:
        others = [step * turn for turn in range(MOST_ANGLES)]
    degrees = list(plain | dict.fromkeys(hull.snapped(angle) for angle in others))
    return Angles(tuple(degrees[: max(MOST_ANGLES, len(plain))]), tuple(boxes))


class _Hull:
    def __init__(self, ring: Sequence[Corner], step: float) -> None:
        import shapely  # here, since a server imports the solver only to validate

        self._step, self._ring = step, shapely.get_coordinates(shapely.linestrings(ring).convex_hull) @ (1, 1j)

    def snapped(self, angle: float) -> float:
        """The nearest that is allowed, from 0 to below 360."""
        angle %= 360
        angle = self._step * round(angle / self._step) if self._step else round(angle, 9)
        return float(angle) if angle < 360 - 1e-9 else 0.0

    def boxes(self, angles: Sequence[float]) -> list[tuple[float, float]]:
        return list(zip(*(side.tolist() for side in self._sides(angles)), strict=True))

    def _sides(self, angles: Sequence[float]) -> tuple["NDArray[Any]", "NDArray[Any]"]:
        import numpy as np

        turned = np.exp(1j * np.radians(angles))[:, None] * (self._ring - self._ring[0])
        return np.ptp(turned.real, axis=1), np.ptp(turned.imag, axis=1)

    def level_angles(self) -> list[float]:
        """Below 90, each of which lays a long edge level or upright. The first gives the smallest box."""
        edges = sorted((self._ring[1:] - self._ring[:-1]).tolist(), key=abs, reverse=True)[:EDGES_LAID_LEVEL]
        levels = (self.snapped(-math.degrees(math.atan2(edge.imag, edge.real)) % 90) for edge in edges)
        angles = list(dict.fromkeys([*levels, 0.0]))
        areas = [
            length * width * (1 if angle % 90 else 0.99)
            for angle, (length, width) in zip(angles, self.boxes(angles), strict=True)
        ]
        return [angles.pop(areas.index(min(areas))), *angles]

    def best_angle_in(self, room: Room) -> float:
        """That which leaves the most to spare on the tighter side, sought ever more finely."""
        best = 180.0
        for spread, count in ((180.0, 45), (4.0, 10), (0.4, 10), (0.04, 10), (0.004, 10)):
            angles = list({self.snapped(best + spread * turn / count): None for turn in range(-count, count + 1)})
            excess = [max(length - room[0], width - room[1]) for length, width in self.boxes(angles)]
            best = angles[excess.index(min(excess))]
        return best
