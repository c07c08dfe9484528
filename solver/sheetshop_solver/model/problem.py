"""The problem: a shop and its jobs.

Instants are whole seconds since the Unix epoch, and durations are whole seconds.
docs/integrator/problem.md gives the rules.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sheetshop_solver.model.schedule import Sheet, Task
from sheetshop_solver.model.shape import Shape


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    """Sheets that arrive together."""

    time: int
    count: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Material:
    """What a material costs."""

    id: str
    price_per_kg: float = 0.0
    density_kg_m3: float = 7850.0


@dataclass(frozen=True, slots=True, kw_only=True)
class SheetType:
    """A size of sheet. Without a material or a thickness it serves any."""

    id: str
    length_mm: float
    width_mm: float
    usable_fraction: float = 1.0
    material: str = ""
    thickness_mm: float = 0.0
    stock: int | None = None  # None: no limit, or with deliveries none
    deliveries: Sequence[Delivery] = field(default=(), hash=False)  # a type is a key, and this may be a list
    price: float | None = None  # None: that of its weight

    @property
    def area_mm2(self) -> float:
        return self.length_mm * self.width_mm


@dataclass(frozen=True, slots=True, kw_only=True)
class Changeover:
    """The extra setup when a machine goes from one class to another."""

    from_class: str
    to_class: str
    duration: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Closure:
    """A time without work, whatever the shifts say."""

    start_time: int
    end_time: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Opening:
    """Overtime. A closure wins over it."""

    start_time: int
    end_time: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Resource:
    """A person, a crew or a tool, which can meet `count` needs at once."""

    id: str
    skills: Sequence[str]
    count: int = 1
    calendar_id: str = ""  # without one it is always there
    closures: Sequence[Closure] = ()  # on top of its calendar


@dataclass(frozen=True, slots=True, kw_only=True)
class Need:
    """A task holds one resource with this skill: to its end, or with `setup_only` to the end of its setup."""

    skill: str
    setup_only: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Machine:
    """Does one task at a time."""

    id: str
    initial_setup_class: str = ""
    calendar_id: str = ""  # without one it always works
    power_kw: float = 0.0
    idle_power_kw: float = 0.0
    closures: Sequence[Closure] = ()  # on top of its calendar
    busy_until_time: int | None = None  # with work that is not in the problem
    cost_per_hour: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class WorkCenter:
    """Machines that do the same kind of work, on whole sheets or on single jobs."""

    id: str
    machines: Sequence[Machine]
    works_on_sheets: bool = False
    setup_duration: int = 0
    changeovers: Sequence[Changeover] = ()
    default_changeover_duration: int = 0
    needs: Sequence[Need] = ()
    is_outside: bool = False  # its machines are suppliers, who take any number of jobs at once


@dataclass(frozen=True, slots=True, kw_only=True)
class Operation:
    """A step of a route. `machine_durations` replaces `duration` and allows only the machines that it names."""

    work_center_id: str
    duration: int = 0
    machine_durations: Mapping[str, int] = field(default_factory=dict)
    setup_class: str = ""
    transfer_duration: int = 0  # the wait before the next operation
    done_quantity: int | None = None  # good parts that are through it; None counts as 0, but reports nothing
    needs: Sequence[Need] = ()  # on top of the centre's
    setup_duration: int = 0  # on top of the centre's
    transfer_quantity: int = 0  # parts go on in batches of this size; 0: as one lot


@dataclass(frozen=True, slots=True, kw_only=True)
class Job:
    """A lot of equal parts. It needs a material, a thickness and a size only if it has a sheet operation."""

    id: str
    operations: Sequence[Operation]
    material: str = ""
    thickness_mm: float = 0.0
    quantity: int = 1
    part_area_mm2: float = 0.0
    part_length_mm: float = 0.0
    part_width_mm: float = 0.0
    release_time: int | None = None
    due_time: int | None = None
    weight: float = 1.0
    deadline_time: int | None = None
    after_job_ids: Sequence[str] = ()
    splittable: bool = False
    grain_locked: bool = False
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)  # the user's own words, only handed on
    shape_id: str = ""  # in place of a size

    @property
    def lot_area_mm2(self) -> float:
        return (self.part_area_mm2 or self.part_length_mm * self.part_width_mm) * self.quantity


@dataclass(frozen=True, slots=True, kw_only=True)
class Shift:
    """Weekly hours in local time, as "06:00". One whose end is not after its start runs into the next day."""

    days: Sequence[int]  # on which it starts: 1 is Monday and 7 is Sunday
    start: str
    end: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Calendar:
    """Working hours. A task pauses while its machine's calendar is closed."""

    id: str
    time_zone: str  # an IANA name
    shifts: Sequence[Shift]
    closures: Sequence[Closure] = ()
    openings: Sequence[Opening] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Nesting:
    """With `rectangles` or `shapes` every part gets a place, `gap_mm` from the others and `margin_mm` from the edge."""

    rectangles: bool = False
    gap_mm: float = 0.0
    margin_mm: float = 0.0
    shapes: bool = False
    rotation_step_deg: float = 90.0  # with shapes; 0 allows any angle
    guillotine: bool = False  # with rectangles

    @property
    def places_parts(self) -> bool:
        return self.rectangles or self.shapes


@dataclass(frozen=True, slots=True, kw_only=True)
class Fixed:
    """Work that every schedule holds unchanged. A task that starts before the problem is a fact; any other, a pin."""

    sheets: Sequence[Sheet] = ()
    tasks: Sequence[Task] = ()
    booked_job_ids: Sequence[str] = ()  # whose done quantities `freeze` wrote, and which are so no new report


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    """A shop and the jobs to plan in it from `start_time` on."""

    start_time: int
    work_centers: Sequence[WorkCenter]
    jobs: Sequence[Job]
    sheet_types: Sequence[SheetType] = ()
    calendars: Sequence[Calendar] = ()
    nesting: Nesting = Nesting()
    fixed: Fixed = Fixed()
    resources: Sequence[Resource] = ()
    materials: Sequence[Material] = ()
    currency: str = ""
    shapes: Sequence[Shape] = ()
