"""The largest files that are read. Each sits well above real use, and keeps time and memory bounded."""

MIB = 2**20

TABLE_BYTES = 64 * MIB
UNPACKED_BYTES = 256 * MIB  # of the parts of a workbook that are read
ROWS = 600_000  # that hold something, in one file
CELLS = 10_000_000  # in one file, with the empty ones inside a table
COLUMNS = 16_384
HEADER_ROWS = 50  # the header is among the first so many rows that hold something
JOBS = 50_000

JSON_SHOP_BYTES = 64 * MIB
YAML_SHOP_BYTES = MIB
YAML_VALUES = 500_000  # with every alias written out
YAML_TEXT = 64 * MIB  # likewise
SHOP_DEPTH = 20

DRAWING_BYTES = 16 * MIB
DRAWING_ENTITIES = 50_000  # with every block written out
DRAWING_POINTS = 400_000  # with every curve as short lines
DRAWING_CONTOURS = 5_000
DRAWING_TANGLE = 1_000_000  # pairs of lines that may cross
BLOCK_DEPTH = 20
FIT_POINTS = 500  # of one spline
SHAPE_POINTS = 45_000  # the polygons are made coarser to keep to it

FAULTS = 1_000

# What the server takes, but for the text in all, of which it takes twice as much.
LABELS = 64
LABEL_NAME = 200
LABEL_TEXT = 1_000
LABEL_TEXT_IN_ALL = 8_000_000
