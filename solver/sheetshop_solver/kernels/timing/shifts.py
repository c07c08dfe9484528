"""Between the clock and a machine's working time."""

from sheetshop_solver.kernels.runtime.jit import inline, routine
from sheetshop_solver.kernels.state.data import Data


@inline
def shift_after(data: Data, first: int, end: int, time: int) -> int:
    """The first of some shifts that ends after `time`."""
    low, high = first, end - 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (low, middle) if data.shifts[middle].end > time else (middle + 1, high)
    return int(low)


@inline
def _shift_after(data: Data, machine: int, time: int) -> int:
    return shift_after(data, data.machines[machine].first_shift, data.machines[machine].end_shift, time)


@inline
def has_shifts(data: Data, machine: int) -> bool:
    return bool(data.machines[machine].first_shift < data.machines[machine].end_shift)


@routine
def worked_until(data: Data, machine: int, time: int) -> int:
    if not has_shifts(data, machine):
        return time
    shift = data.shifts[_shift_after(data, machine, time)]
    return int(shift.worked_before + max(0, time - shift.start))


@inline
def finish_time(data: Data, machine: int, start: int, length: int) -> int:
    if length == 0 or not has_shifts(data, machine):
        return start + length
    index = _shift_after(data, machine, start)
    end = max(start, data.shifts[index].start) + length
    while end > data.shifts[index].end:
        end += data.shifts[index + 1].start - data.shifts[index].end
        index += 1
    return int(end)
