"""The largest problem and run that are accepted. Each sits well above real use, and keeps time and memory bounded."""

JOBS = 50_000
OPERATIONS = 500_000
MACHINE_DURATIONS = 2_000_000
WORK_CENTERS = 1_000
MACHINES = 5_000
SHEET_TYPES = 5_000
CHANGEOVERS = 1_000_000
CHANGEOVER_CELLS = 16_000_000  # the sum over work centres of (listed classes)²
FAMILY_TYPE_PAIRS = 2_000_000  # families times sheet types
CALENDARS = 1_000
SHIFTS = 100  # in one calendar
CLOSURES = 10_000  # in one calendar, as many openings, and as many on all machines together
SHIFTS_LAID_OUT = 2_000_000  # over all calendars in use, from the start to the latest date that work waits for
LINKS = 500_000  # from a job to one that it comes after
SHEETS = 100_000  # that the lots need at least
NESTED_PARTS, NESTED_PARTS_OF_A_JOB = 2_000_000, 50_000  # with rectangles or shapes, where each gets a place
RESOURCES, SKILLS = 1_000, 100  # and the skills of one
UNITS = 10_000  # the counts of all resources, as far as they could be busy at once
NEEDS = 8  # of one work centre, and as many of one operation
DELIVERIES = 100_000  # of all sheet types
MATERIALS = 5_000
SHAPES, HOLES_OF_A_SHAPE = 50_000, 5_000
NESTED_OUTLINES = 10_000  # different shapes and sizes that are nested by outline
NESTED_POINTS = 20_000_000  # of all parts that are nested by outline; the checker places every one
POINTS, POINTS_OF_A_SHAPE = 1_000_000, 50_000  # in outlines and holes, and as many vertices in contours
NAME_LENGTH = 200  # characters in an id, a material, a class or the name of a label
LABELS, LABEL_LENGTH = 64, 1_000  # of one job, and the characters in the text of one
LABEL_CHARACTERS = 16_000_000  # in all; every schedule of a front repeats them

SIDE_MM = 100_000  # keeps the sum of two loads within 64 bits
LEAST_SIDE_MM = 0.01  # of a nested part
COORDINATE_MM = 10_000_000  # of a shape's point
LEAST_ROTATION_STEP_DEG = 0.01
WEIGHT = POWER_KW = PRICE = 1e9
DENSITY_KG_M3 = 100_000
DELIVERY_WAIT = 3_650 * 86_400
DURATION = 366 * 86_400
HORIZON = 1_000 * 365 * 86_400  # all work done one task after another; keeps every time exact as a double
EARLIEST_TIME = -62_135_596_800  # the years 1 to 9999, as in RFC 3339
LATEST_TIME = 253_402_300_799

TIME_LIMIT = 3_600.0
GENERATIONS = 1_000_000
POPULATION = 20_000
POPULATION_GENES = 40_000_000  # population size times genes
