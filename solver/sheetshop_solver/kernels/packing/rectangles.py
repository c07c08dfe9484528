"""Lay rectangles out on one sheet, by the maximal-rectangles method with equal parts placed as blocks.

Every size here has one gap added, so that parts may touch. The answer depends only on which parts there are, not on
their order: the search asks whether a sheet can be laid out, and the same layout is made again for the result.
"""

from sheetshop_solver.kernels.runtime.hashes import fraction
from sheetshop_solver.kernels.runtime.jit import Records, inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.workspace import MOST_SPACES, Workspace
from sheetshop_solver.model.units import FORGIVEN_MM
from sheetshop_solver.parameters import PARAMETERS

LAYOUTS = PARAMETERS.layouts


@inline
def _sort_items(workspace: Workspace, count: int) -> None:
    """By falling key, and then by size so that no two different items tie."""
    items = workspace.items
    for index in range(1, count):
        items[count] = items[index]
        item, place = items[count], index
        while place:
            other = items[place - 1]
            if (other.key, other.length, other.width, other.turnable) >= (
                item.key,
                item.length,
                item.width,
                item.turnable,
            ):
                break
            items[place] = other
            place -= 1
        items[place] = item


@inline
def _merge_equal_items(workspace: Workspace, count: int) -> int:
    items, kept = workspace.items, 0
    for index in range(count):
        items[index].key = items[index].length * items[index].width
    _sort_items(workspace, count)
    for index in range(count):
        item, last = items[index], items[max(kept - 1, 0)]
        if kept and item.length == last.length and item.width == last.width and item.turnable == last.turnable:
            last.count += item.count
        else:
            items[kept] = item
            items[kept].rank = kept
            kept += 1
    return kept


@inline
def _add_space(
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
def _occupy(workspace: Workspace, count: int, x: float, y: float, end_x: float, end_y: float, least: float) -> int:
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
            count = _add_space(workspace, kept, count, left, low, right, high, least)
    workspace.effort[0] += 2 + hit + count // 4
    return count


@inline
def _best_space(workspace: Workspace, spaces: int, item: Records, wanted: int, style: int) -> tuple[int, bool]:
    """Where most of the parts that are left go, and whether turned. Ties go to the snuggest fit, or to a corner."""
    best, best_space, best_rotated = (0.0, 0.0), -1, False
    for index in range(spaces):
        space = workspace.spaces[index]
        length, width = space.end_x - space.x + FORGIVEN_MM, space.end_y - space.y + FORGIVEN_MM
        for turn in range(1 + item.turnable):
            along, across = (item.width, item.length) if turn else (item.length, item.width)
            if along > length or across > width:
                continue
            columns, rows = (float(int(length / along)), float(int(width / across))) if wanted > 1 else (1.0, 1.0)
            spare_x, spare_y = length - columns * along, width - rows * across
            if style == 0:
                cost = min(spare_x, spare_y) + 1e-3 * max(spare_x, spare_y)
            elif style == 1:
                cost = space.x + along + 1e-3 * space.y
            elif style == 2:
                cost = space.y + across + 1e-3 * space.x
            else:
                cost = length * width + min(spare_x, spare_y)
            score = (min(columns * rows, float(wanted)), -cost)
            if score > best:
                best, best_space, best_rotated = score, index, turn == 1
    return best_space, best_rotated


@routine
def _attempt(
    workspace: Workspace, count: int, length: float, width: float, least: float, style: int
) -> tuple[int, float]:
    """Place the items in their order. Returns the number of blocks, and the area for which there was no place."""
    spaces, blocks = _add_space(workspace, 0, 0, 0.0, 0.0, length, width, 0.0), 0
    for index in range(count):
        item = workspace.items[index]
        wanted = item.count
        while wanted:
            where, rotated = _best_space(workspace, spaces, item, wanted, style)
            if where < 0:
                left = wanted * item.length * item.width
                for later in range(index + 1, count):
                    left += workspace.items[later].count * workspace.items[later].length * workspace.items[later].width
                return blocks, left
            space = workspace.spaces[where]
            along, across = (item.width, item.length) if rotated else (item.length, item.width)
            columns = int(min((space.end_x - space.x + FORGIVEN_MM) / along, wanted))
            rows = int(min((space.end_y - space.y + FORGIVEN_MM) / across, wanted))
            columns, rows = (
                (columns, min(rows, wanted // columns)) if style == 2 else (min(columns, wanted // rows), rows)
            )
            if blocks < len(workspace.blocks):
                block = workspace.blocks[blocks]
                block.x, block.y, block.columns, block.rows, block.rotated = space.x, space.y, columns, rows, rotated
                block.length, block.width, block.turnable = item.length, item.width, item.turnable
            blocks, wanted = blocks + 1, wanted - columns * rows
            if wanted or index + 1 < count:
                end_x, end_y = space.x + columns * along, space.y + rows * across
                spaces = _occupy(workspace, spaces, space.x, space.y, end_x, end_y, least)
    return blocks, 0.0


@inline
def _exclude_each_other(one: Records, other: Records, length: float, width: float) -> bool:
    """Whether two parts can lie neither side by side nor one above the other, however they are turned."""
    for turn in range(1 + one.turnable):
        x, y = (one.width, one.length) if turn else (one.length, one.width)
        for other_turn in range(1 + other.turnable):
            other_x, other_y = (other.width, other.length) if other_turn else (other.length, other.width)
            if (
                max(x, other_x) <= length
                and max(y, other_y) <= width
                and (x + other_x <= length or y + other_y <= width)
            ):
                return False
    return True


@routine
def pack(workspace: Workspace, count: int, length: float, width: float) -> int:
    """Lay out the first `count` items. Returns the number of blocks, or 0 if no layout was found."""
    items, count = workspace.items, _merge_equal_items(workspace, count)
    area, least = 0.0, length
    for index in range(count):
        area += items[index].count * items[index].length * items[index].width
        least = min(least, items[index].length, items[index].width)
    room_x, room_y = length + FORGIVEN_MM, width + FORGIVEN_MM
    if area > room_x * room_y:
        return 0
    for one in range(min(count, 4)):
        for other in range(one + (items[one].count == 1), min(count, 4)):
            if _exclude_each_other(items[one], items[other], room_x, room_y):
                return 0
    nearest = area
    for attempt in range(LAYOUTS.least_attempts + LAYOUTS.attempt_budget // (count + 4)):
        for index in range(count):
            item = items[index]
            size = item.length * item.width if attempt % 3 != 1 else max(item.length, item.width) ** 2
            item.key = size * (1 if attempt < 2 else (0.5 + fraction(attempt * 1009 + item.rank)) ** 2)
        _sort_items(workspace, count)
        blocks, left = _attempt(workspace, count, length, width, least - FORGIVEN_MM, attempt % 4)
        if left == 0:
            return blocks
        nearest = min(nearest, left)
        if attempt + 1 >= LAYOUTS.least_attempts and nearest > LAYOUTS.far_miss * area:
            break
    return 0


@kernel
def lay_out(workspace: Workspace, count: int, length: float, width: float) -> int:
    """`pack`, for Python."""
    return pack(borrow(workspace), count, length, width)


@kernel
def free_spaces(workspace: Workspace, taken: Records, length: float, width: float, least: float) -> int:
    """Fill the workspace's spaces with the maximal rectangles that none of `taken` touches, and return their number."""
    workspace = borrow(workspace)
    count = _add_space(workspace, 0, 0, 0.0, 0.0, length, width, 0.0)
    for index in range(len(taken)):
        box = taken[index]
        count = _occupy(workspace, count, box.x, box.y, box.end_x, box.end_y, least)
    return count
