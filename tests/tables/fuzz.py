"""Fuzz one of the readers with atheris: `python -m tests.tables.fuzz READER [libFuzzer's flags]`.

Whatever the bytes, an import must end in a problem or in a `TableError`. Each other ending is printed once, its input
is kept in the current folder, and the search goes on. A workbook is fuzzed inside its zip, or no change would get past
the checksum.
"""

import contextlib
import io
import sys
import tempfile
import time
import traceback
import zipfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["sheetshop_tables"]):
    from sheetshop_tables import TableError, read_table, shop_template
    from sheetshop_tables.drawings.reader import read_drawing
    from sheetshop_tables.shop.changes import map_column, shop_in
from tests.tables.drawings.sketches import polygon

HERE = Path(__file__).parent
FOLDER = Path(tempfile.mkdtemp())
EXAMPLES = HERE.parents[1] / "examples"
SLOW_SECONDS = 3
BOOKS = {
    "xlsx": (HERE / "samples" / "saved.xlsx", "xl/worksheets/sheet1.xml"),
    "ods": (HERE / "samples" / "saved.ods", "content.xml"),
}
(SHOP := FOLDER / "works.yaml").write_text("""
sheetTypes: [3000 x 1500]
workCenters: [{id: laser, mode: sheet, machines: [laser-1]}, {id: bending, machines: [brake-1, brake-2]}, {id: welding},
  {id: grinding}, {id: painting}, {id: zinc, mode: outside, suppliers: [{id: near, calendar: days}]}]
calendars: [{id: days, timeZone: Europe/Paris, shifts: [Mon-Fri 8:00-16:00]}]
people: [crew]
cuttingSpeeds: [{thickness: 4, speed: 3 m/min}]
""")
reader, seen = sys.argv.pop(1), set()


def parts_of(book):
    with zipfile.ZipFile(book) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.endswith((".xml", ".rels"))}


def entities_of(drawing):
    """The rest of a DXF file is settings, on which the changes would be wasted."""
    return drawing.read_bytes().partition(b"\nENTITIES\n")[2].partition(b"  0\nENDSEC")[0]


def seeds():
    if reader in BOOKS:
        return [PARTS[BOOKS[reader][1]]]
    if reader == "dxf":
        return [entities_of(path) for path in (EXAMPLES / "drawings").glob("*.dxf")]
    if reader == "shop":
        return [shop_template().encode(), *(path.read_bytes() for path in HERE.glob("cases/*/shop.yaml"))]
    return [b"Order,Work centre,Time (min),Needs,Transfer qty,Lead time (d)\nA,bending,5,2 x crew,3,\nA,zinc,,,,2"] + [
        path.read_bytes() for path in (*HERE.glob("cases/*/jobs.csv"), *EXAMPLES.glob("*/jobs.csv"))
    ]


def read(data):
    if reader == "dxf":
        (path := FOLDER / "part.dxf").write_bytes(b"0\nSECTION\n2\nENTITIES\n%s0\nENDSEC\n0\nEOF\n" % data)
        assert polygon(read_drawing(path, "mm").shape).is_valid
        return
    if reader in BOOKS:
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, xml in (PARTS | {BOOKS[reader][1]: data}).items():
                archive.writestr(name, xml)
        data = packed.getvalue()
    (path := FOLDER / ("shop.yaml" if reader == "shop" else "jobs.csv")).write_bytes(data)
    if reader == "shop":
        with contextlib.suppress(TableError):
            read_table(HERE / "cases" / "total-area" / "jobs.csv", path)
        shop_in(path)
        map_column(path, "Promised", "Due")
    else:
        assert read_table(path, SHOP, drawings=EXAMPLES / "drawings").problem.jobs


def try_one(data):
    start = time.process_time()
    try:
        with contextlib.suppress(TableError):
            read(data)
        assert time.process_time() - start < SLOW_SECONDS, "a small file took long"
    except Exception as error:
        last = traceback.extract_tb(error.__traceback__)[-1]
        if (place := (last.filename, last.lineno)) not in seen:
            seen.add(place)
            Path(f"failed-{reader}-{len(seen)}").write_bytes(data)
            traceback.print_exception(error)


PARTS = parts_of(BOOKS[reader][0]) if reader in BOOKS else {}
(corpus := FOLDER / "corpus").mkdir()
for number, seed in enumerate(seeds()):
    (corpus / str(number)).write_bytes(seed)
atheris.Setup([*sys.argv, str(corpus)], try_one)
atheris.Fuzz()
