"""Between the clock and a machine's working time."""

from sheetshop_solver.kernels.jit import inline, step
from sheetshop_solver.kernels.shop import Shop


@inline
def _shift_after(shop: Shop, machine: int, time: int) -> int:
    """The first of a machine's shifts that ends after `time`."""
    low, high = shop.machines[machine].first_shift + 0, shop.machines[machine].end_shift - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (low, middle) if shop.shifts[middle].end > time else (middle + 1, high)
    return int(low)


@inline
def has_shifts(shop: Shop, machine: int) -> bool:
    return bool(shop.machines[machine].first_shift < shop.machines[machine].end_shift)


@step
def worked_until(shop: Shop, machine: int, time: int) -> int:
    if not has_shifts(shop, machine):
        return time
    shift = shop.shifts[_shift_after(shop, machine, time)]
    return int(shift.worked_before + max(0, time - shift.start))


@step
def opening_time(shop: Shop, machine: int, time: int) -> int:
    """When a machine is next open."""
    if not has_shifts(shop, machine):
        return time
    return int(max(time, shop.shifts[_shift_after(shop, machine, time)].start))


@inline
def finish_time(shop: Shop, machine: int, start: int, length: int) -> int:
    if length == 0 or not has_shifts(shop, machine):
        return start + length
    index = _shift_after(shop, machine, start)
    end = max(start, shop.shifts[index].start) + length
    while end > shop.shifts[index].end:
        end += shop.shifts[index + 1].start - shop.shifts[index].end
        index += 1
    return int(end)
