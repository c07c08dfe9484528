"""The most equal rectangles on one sheet, in a few grids that are turned against each other.

Four grids that two rounds of cuts part, or five that lie round the centre as a pinwheel (Bischoff and Dowsland 1982).
"""

from sheetshop_solver.kernels.runtime.jit import inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.data import NEVER
from sheetshop_solver.kernels.state.workspace import GRIDS, Workspace
from sheetshop_solver.model.units import FORGIVEN_MM
from sheetshop_solver.parameters import PARAMETERS

LAYOUTS = PARAMETERS.layouts


@inline
def times(side: float, room: float) -> int:
    return max(0, int((room + FORGIVEN_MM) / side))


@inline
def in_grid(a: float, b: float, length: float, width: float) -> int:
    """Of parts of a by b, whichever way round."""
    return max(times(a, length) * times(b, width), times(b, length) * times(a, width))


@inline
def _set_grid(workspace: Workspace, index: int, x: float, y: float, end_x: float, end_y: float) -> None:
    grid = workspace.pattern[index]
    grid.x, grid.y, grid.end_x, grid.end_y = x, y, end_x, end_y


@routine
def _in_two_grids(workspace: Workspace, a: float, b: float, length: float, width: float) -> tuple[int, float, float]:
    """The count, and the size of the first grid. The second lies beside it or above it."""
    best, along, across = in_grid(a, b, length, width), length, width
    columns, rows = times(a, length), times(b, width)
    for kept in range(max(1, columns - LAYOUTS.second_cuts), columns + 1):
        count = kept * rows + times(b, length - kept * a) * times(a, width)
        if count > best:
            best, along, across = count, kept * a, width
    for kept in range(max(1, rows - LAYOUTS.second_cuts), rows + 1):
        count = kept * columns + times(b, length) * times(a, width - kept * b)
        if count > best:
            best, along, across = count, length, kept * b
    workspace.effort[0] += 1 + min(columns + rows, 2 * LAYOUTS.second_cuts) // 4
    return best, along, across


@inline
def _set_two_grids(
    workspace: Workspace, index: int, x: float, y: float, length: float, width: float, along: float, across: float
) -> None:
    _set_grid(workspace, index, x, y, x + along, y + across)
    if across == width:
        _set_grid(workspace, index + 1, x + along, y, x + length, y + width)
    else:
        _set_grid(workspace, index + 1, x, y + across, x + length, y + width)


@routine
def _by_cuts(workspace: Workspace, a: float, b: float, length: float, width: float, wanted: int) -> int:
    """The simplest pattern comes first, and stays if it holds as many as are wanted."""
    best, along, across = _in_two_grids(workspace, a, b, length, width)
    for index in range(GRIDS):
        _set_grid(workspace, index, 0.0, 0.0, 0.0, 0.0)
    _set_two_grids(workspace, 0, 0.0, 0.0, length, width, along, across)
    for way in range(4):
        side, crosswise = a if way % 2 else b, way < 2
        for kept in range(1, min(times(side, length if crosswise else width), LAYOUTS.first_cuts) + 1):
            if best >= wanted:
                return best
            x, y = (kept * side, 0.0) if crosswise else (0.0, kept * side)
            near_x, near_y = (x, width) if crosswise else (length, y)
            near, far = (
                _in_two_grids(workspace, a, b, near_x, near_y),
                _in_two_grids(workspace, a, b, length - x, width - y),
            )
            if near[0] + far[0] > best:
                best = near[0] + far[0]
                _set_two_grids(workspace, 0, 0.0, 0.0, near_x, near_y, near[1], near[2])
                _set_two_grids(workspace, 2, x, y, length - x, width - y, far[1], far[2])
    return best


@routine
def _by_pinwheel(workspace: Workspace, a: float, b: float, length: float, width: float, best: int) -> int:
    """The grids in the lower left and the upper right lie as given. The pattern is replaced if it holds more."""
    columns, rows = times(a, length), times(b, width)
    for low_columns in range(1, columns + 1 if rows > 1 else 0):
        for high_columns in range(1, columns + 1):
            left, right = length - high_columns * a, low_columns * a
            for low_rows in range(1, rows if 0 < left <= right < length else 0):
                for high_rows in range(1, rows - low_rows + 1):
                    low, high = low_rows * b, width - high_rows * b
                    count = low_columns * low_rows + high_columns * high_rows + in_grid(a, b, right - left, high - low)
                    count += in_grid(a, b, length - right, high) + in_grid(a, b, left, width - low)
                    if count > best:
                        best = count
                        _set_grid(workspace, 0, 0.0, 0.0, right, low)
                        _set_grid(workspace, 1, right, 0.0, length, high)
                        _set_grid(workspace, 2, 0.0, low, left, width)
                        _set_grid(workspace, 3, left, high, length, width)
                        _set_grid(workspace, 4, left, low, right, high)
    workspace.effort[0] += (columns * rows) ** 2 // 8
    return best


@routine
def find_pattern(workspace: Workspace, a: float, b: float, length: float, width: float, wanted: int, cuts: bool) -> int:
    """Write a pattern into the workspace and return what it holds. With `cuts` it is one for a guillotine."""
    best = _by_cuts(workspace, a, b, length, width, wanted)
    most = min(wanted, int((length + FORGIVEN_MM) * (width + FORGIVEN_MM) / (a * b)))
    for turn in range(0 if cuts or best > LAYOUTS.largest_pinwheel else 2):
        if best < most:
            best = _by_pinwheel(workspace, b if turn else a, a if turn else b, length, width, best)
    return best


@kernel
def in_pattern(workspace: Workspace, a: float, b: float, length: float, width: float, cuts: bool) -> int:
    """The most that a pattern holds, for Python."""
    return find_pattern(borrow(workspace), a, b, length, width, NEVER, cuts)
