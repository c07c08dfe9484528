"""What is wrong with a drawing, and where in it."""

from sheetshop_tables import limits


class DrawingError(Exception):
    """Each `{}` in the message stands for one of the places, in mm. Whoever catches it knows the file's own unit."""

    def __init__(self, message: str, *places: complex) -> None:
        super().__init__(message)
        self.places = places

    def in_file(self, unit_mm: float) -> str:
        pieces = str(self).split("{}", len(self.places))
        places = [f"({_number(one.real / unit_mm)}, {_number(one.imag / unit_mm)})" for one in self.places]
        return "".join(piece + place for piece, place in zip(pieces, [*places, ""], strict=True))


def _number(value: float) -> str:
    return f"{round(value, 3) + 0:.10g}"


class Allowance:
    """What one drawing may still use. A few bytes of blocks or splines can stand for any amount of work."""

    def __init__(self) -> None:
        self._entities, self._points = limits.DRAWING_ENTITIES, limits.DRAWING_POINTS

    def spend(self, *, entities: int = 0, points: int = 0) -> None:
        self._entities -= entities
        self._points -= points
        if self._entities < 0:
            raise DrawingError(f"has more than the limit of {limits.DRAWING_ENTITIES:,} entities, with its blocks")
        if self._points < 0:
            raise DrawingError(f"its curves take more than the limit of {limits.DRAWING_POINTS:,} points")
