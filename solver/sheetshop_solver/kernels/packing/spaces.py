"""What is still free of a sheet, as rectangles. None that is narrower than `least` is kept."""

from sheetshop_solver.kernels.runtime.jit import Records, inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.workspace import MOST_SPACES, Workspace
from sheetshop_solver.model.units import FORGIVEN_MM


@inline
def add_space(
    workspace: Workspace, kept: int, count: int, x: float, y: float, end_x: float, end_y: float, least: float
) -> int:
    """Add a space unless it is a sliver or lies within another; drop those from `kept` on that lie within it."""
    spaces = workspace.spaces
    if min(end_x - x, end_y - y) < least or count == MOST_SPACES:
        return count
    for index in range(count - 1, -1, -1):
        other = spaces[index]
        if other.x <= x and other.y <= y and other.end_x >= end_x and other.end_y >= end_y:
            return count
        if index >= kept and x <= other.x and y <= other.y and end_x >= other.end_x and end_y >= other.end_y:
            count -= 1
            spaces[index] = spaces[count]
    space = spaces[count]
    space.x, space.y, space.end_x, space.end_y = x, y, end_x, end_y
    return count + 1


@routine
def occupy(workspace: Workspace, count: int, x: float, y: float, end_x: float, end_y: float, least: float) -> int:
    """Cut a rectangle out of the free spaces, and return their new number."""
    spaces, kept, hit = workspace.spaces, 0, 0
    for index in range(count):
        space = spaces[index]
        if min(space.end_x - x, end_x - space.x, space.end_y - y, end_y - space.y) > FORGIVEN_MM:
            spaces[MOST_SPACES + hit] = space
            hit += 1
        else:
            spaces[kept] = space
            kept += 1
    count = kept
    for index in range(hit):
        cut = spaces[MOST_SPACES + index]
        for side in range(4):
            left, low = end_x if side == 0 else cut.x, end_y if side == 1 else cut.y
            right, high = x if side == 2 else cut.end_x, y if side == 3 else cut.end_y
            count = add_space(workspace, kept, count, left, low, right, high, least)
    workspace.effort[0] += 2 + hit + count // 4
    return count


@routine
def cut_off(workspace: Workspace, count: int, index: int, end_x: float, end_y: float, least: float, keeps: bool) -> int:
    """`occupy` for a guillotine: cut a block off the corner of one space.

    That leaves a space beside the block and one above it, which share the far corner. Which way the first cut runs is
    settled only when one of them is used. It gets the corner if its block needs it, or if it `keeps` it anyway.
    """
    spaces = workspace.spaces
    used = spaces[index]
    for place in range(count):
        twin = spaces[place]
        shares = min(twin.end_x - used.x, used.end_x - twin.x, twin.end_y - used.y, used.end_y - twin.y) > FORGIVEN_MM
        if shares and place != index:
            needs = min(end_x - twin.x, end_y - twin.y) > FORGIVEN_MM
            winner, loser = (used, twin) if needs or keeps else (twin, used)
            if loser.x > winner.x:
                loser.end_y = winner.y
            else:
                loser.end_x = winner.x
            break
    x, y, far_x, far_y = used.x, used.y, used.end_x, used.end_y
    spaces[index] = spaces[count - 1]
    workspace.effort[0] += 2 + count // 4
    count = add_space(workspace, count - 1, count - 1, end_x, y, far_x, far_y, least)
    return add_space(workspace, count, count, x, end_y, far_x, far_y, least)


@kernel
def free_spaces(workspace: Workspace, taken: Records, length: float, width: float, least: float) -> int:
    """Fill the workspace's spaces with the maximal rectangles that none of `taken` touches, and return their number."""
    workspace = borrow(workspace)
    count = add_space(workspace, 0, 0, 0.0, 0.0, length, width, 0.0)
    for index in range(len(taken)):
        box = taken[index]
        count = occupy(workspace, count, box.x, box.y, box.end_x, box.end_y, least)
    return count
