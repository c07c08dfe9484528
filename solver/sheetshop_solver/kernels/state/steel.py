"""The records of parts, lots, families and sheets: first those of `Data`, then those that a draft changes."""

from sheetshop_solver.kernels.state.data import record

SHEET_RULES = record(
    rectangles="?",
    guillotine="?",
    delivered="?",  # some sheets are yet to come
    charged="?",  # the machines' time counts towards an objective
    picks_types="?",  # the first type that holds a sheet's lots may not be the best
    uniform="?",  # every sheet adds the same to the total AREA, and nothing else does
    cost_total="i4",  # the total that counts money
    gap="f8",
    # Scales for the totals AREA and COST.
    typical_outlay="f8",
    most_outlay="f8",
    typical_cost="f8",
)
PART = record(  # by job
    area="f8",  # in mm²
    length="f8",
    width="f8",
    shape="u8",  # a random number, equal for parts that are equal to the packer
    quantity="i8",  # of the whole job, less those that are done
    ordered="i8",  # that the durations of its sheet operations are for
    to_cut="i8",  # those that are not on a fixed sheet
    most_per_sheet="i8",  # that a sheet of some type is sure to hold, if the lot is divided
    divisible="?",
    splittable="?",
    turnable="?",
)
LOT = record(
    long_side="f8",
    short_side="f8",
    quantity="i8",  # in the plainest division of its job
    job="i4",
    family="i4",
    first_operation="i4",
    end_operation="i4",
    next_task="i4",  # its job's first operation after the sheet, or NONE
    next_of_job="i4",
    hinted_mate="i4",  # the next lot round its sheet in the hint, or NONE
    hinted_sheet="i4",  # or NONE, if that sheet cannot be cut as it was
    hinted_quantity="i8",
)
FAMILY = record(
    least_area="i8",  # a lower bound on the area of its sheets, in mm²
    first_type="i4",
    end_type="i4",
    first_lot="i4",
    end_lot="i4",
    first_queued="i4",  # the sheets that share deliveries with its own; none, if it waits for no delivery
    end_queued="i4",
    first_delivery="i4",  # of a fixed sheet's type
    end_delivery="i4",
    restricted="?",  # some sheet operation allows only certain machines
    locked="?",  # it is one fixed sheet, which has no type or area here
)
SHEET_TYPE = record(
    area="i8",  # in mm²
    outlay="f8",  # what it adds to the total AREA: its area, or its price. A whole number, so that sums are exact
    price="f8",  # what it adds to the total COST
    capacity="i8",
    most_capacity="i8",  # of it and those before it in its family
    long_side="f8",
    short_side="f8",
    inner_length="f8",  # within the margin, with one gap added
    inner_width="f8",
    stock="i8",
    index="i4",  # in the problem
    by_capacity="i4",  # the type that has this place if its family's are in order of falling capacity
    first_delivery="i4",
    end_delivery="i4",
)
DELIVERY = record(time="i8", total="i8")  # so many sheets are there by then; a type's first is its stock
HINTED_SHEET = record(type="i4", first_lot="i4", lot_count="i4")  # a fixed one has no type

LOT_STATE = record(area="i8", quantity="i8", sheet="i4", next_on_sheet="i4", id="i4", saved_in="i4")
SHEET_STATE = record(
    load="i8",
    arrival="i8",  # of the delivery that it is dealt
    long_side="f8",  # the longest and the widest of its parts
    short_side="f8",
    type="i4",  # NONE while it is not in use
    first_lot="i4",
    lot_count="i4",
    turn="i4",  # its place in the line-up
    hinted="i4",  # the sheet of the hint that it equals, or NONE
    id="i4",
    saved_in="i4",
)
