"""Lay rectangles out on one sheet, by the maximal-rectangles method with equal parts placed as blocks.

With `cuts`, a guillotine can part the layout.

Every size here has one gap added, so that parts may touch. The answer depends only on which parts there are, not on
their order: the search asks whether a sheet can be laid out, and the same layout is made again for the result.
"""

from sheetshop_solver.kernels.packing.patterns import find_pattern, in_grid, times
from sheetshop_solver.kernels.packing.spaces import add_space, cut_off, occupy
from sheetshop_solver.kernels.runtime.hashes import fraction
from sheetshop_solver.kernels.runtime.jit import Records, inline, kernel, routine
from sheetshop_solver.kernels.runtime.pointers import borrow
from sheetshop_solver.kernels.state.workspace import GRIDS, Workspace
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
def _best_space(
    workspace: Workspace, spaces: int, item: Records, wanted: int, style: int, way: int
) -> tuple[int, bool]:
    """Where most of the parts that are left go, and whether turned. Ties go to the snuggest fit, or to a corner.

    If `way` is 0 or 1, they are turned so wherever that fits.
    """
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
            score = (min(columns * rows, float(wanted)) + wanted * (turn == way), -cost)
            if score > best:
                best, best_space, best_rotated = score, index, turn == 1
    return best_space, best_rotated


@inline
def _add_block(
    workspace: Workspace, blocks: int, item: Records, x: float, y: float, columns: int, rows: int, rotated: bool
) -> int:
    if blocks < len(workspace.blocks):
        block = workspace.blocks[blocks]
        block.x, block.y, block.columns, block.rows, block.rotated = x, y, columns, rows, rotated
        block.length, block.width, block.turnable = item.length, item.width, item.turnable
    return blocks + 1


@routine
def _lay_pattern(workspace: Workspace, item: Records, spaces: int, least: float) -> tuple[int, int]:
    """Fill the pattern's grids with an item's parts, column by column. Returns the numbers of blocks and spaces."""
    blocks, wanted = 0, item.count
    for index in range(GRIDS):
        grid = workspace.pattern[index]
        length, width, x = grid.end_x - grid.x, grid.end_y - grid.y, grid.x
        count = in_grid(item.length, item.width, length, width)
        rotated = times(item.length, length) * times(item.width, width) < count
        along, across = (item.width, item.length) if rotated else (item.length, item.width)
        count = min(count, wanted)
        wanted -= count
        while count:
            rows = min(count, times(across, width))
            columns = count // rows
            blocks = _add_block(workspace, blocks, item, x, grid.y, columns, rows, rotated)
            spaces = occupy(workspace, spaces, x, grid.y, x + columns * along, grid.y + rows * across, least)
            x, count = x + columns * along, count - columns * rows
    return blocks, spaces


@inline
def _parts(workspace: Workspace, count: int) -> int:
    parts = 0
    for index in range(count):
        parts += workspace.items[index].count
    return parts


@routine
def _attempt(
    workspace: Workspace, count: int, length: float, width: float, least: float, number: int, lead: int, cuts: bool
) -> tuple[int, float]:
    """Place the items in their order. Returns the number of blocks, and the area for which there was no place.

    The item whose rank is `lead`, if any, goes first and by the pattern.
    """
    items, style = workspace.items, number % 4
    spaces, blocks = add_space(workspace, 0, 0, 0.0, 0.0, length, width, 0.0), 0
    # A few parts may fit only round each other. They are then placed one by one, and equal ones in opposite corners.
    singly = (
        number >= LAYOUTS.least_attempts
        and number % 3 == 2
        and not cuts
        and _parts(workspace, count) <= LAYOUTS.few_parts
    )
    for index in range(count if lead >= 0 else 0):
        if items[index].rank == lead:
            blocks, spaces = _lay_pattern(workspace, items[index], spaces, least)
    for index in range(count):
        item = items[index]
        wanted, way = item.count * (item.rank != lead), -1
        if number >= LAYOUTS.least_attempts:  # the way that fits most at once may leave no room for the rest
            way = int(fraction(number * 2003 + item.rank) * LAYOUTS.ways_drawn)
        while wanted:
            where, rotated = _best_space(workspace, spaces, item, 1 if singly else wanted, style, way)
            if where < 0:
                left = wanted * item.length * item.width
                for later in range(index + 1, count):
                    left += items[later].count * items[later].length * items[later].width * (items[later].rank != lead)
                return blocks, left
            space = workspace.spaces[where]
            along, across = (item.width, item.length) if rotated else (item.length, item.width)
            columns = int(min((space.end_x - space.x + FORGIVEN_MM) / along, wanted))
            rows = int(min((space.end_y - space.y + FORGIVEN_MM) / across, wanted))
            columns, rows = (
                (columns, min(rows, wanted // columns)) if style == 2 else (min(columns, wanted // rows), rows)
            )
            x, y, way = space.x, space.y, int(rotated) if singly else -1
            if singly:
                columns = rows = 1
                x, y = (
                    (max(x, space.end_x - along), max(y, space.end_y - across)) if (item.count - wanted) % 2 else (x, y)
                )
            blocks = _add_block(workspace, blocks, item, x, y, columns, rows, rotated)
            wanted, end_x, end_y = wanted - columns * rows, x + columns * along, y + rows * across
            if cuts:
                spaces = cut_off(workspace, spaces, where, end_x, end_y, least, number % 5 >= 3)
            elif wanted or index + 1 < count:
                spaces = occupy(workspace, spaces, x, y, end_x, end_y, least)
    return blocks, 0.0


@inline
def _lead(workspace: Workspace, count: int, length: float, width: float, cuts: bool) -> int:
    """The item with more parts than a plain grid holds, if a pattern holds them; or -1."""
    for index in range(count if count == 1 or not cuts else 0):  # a pattern leaves no spaces for a guillotine
        item = workspace.items[index]
        a, b = item.length, item.width
        if item.count > 1 and item.turnable and item.count > in_grid(a, b, length, width):
            return index if find_pattern(workspace, a, b, length, width, item.count, cuts) >= item.count else -1
    return -1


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
def pack(workspace: Workspace, count: int, length: float, width: float, cuts: bool) -> int:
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
    nearest, lead = area, _lead(workspace, count, length, width, cuts)
    for attempt in range(LAYOUTS.least_attempts + LAYOUTS.attempt_budget // (count + 4)):
        for index in range(count):
            item = items[index]
            size = item.length * item.width if attempt % 3 != 1 else max(item.length, item.width) ** 2
            item.key = size * (1 if attempt < 2 else (0.5 + fraction(attempt * 1009 + item.rank)) ** 2)
        _sort_items(workspace, count)
        by_pattern = lead if attempt % 2 == 0 else -1
        blocks, left = _attempt(workspace, count, length, width, least - FORGIVEN_MM, attempt, by_pattern, cuts)
        if left == 0:
            return blocks
        nearest = min(nearest, left)
        if attempt + 1 >= LAYOUTS.least_attempts and nearest > LAYOUTS.far_miss * area:
            break
    return 0


@kernel
def lay_out(workspace: Workspace, count: int, length: float, width: float, cuts: bool) -> int:
    """`pack`, for Python."""
    return pack(borrow(workspace), count, length, width, cuts)
