"""From drawings to a sheet's DXF, which is read back with ezdxf's own arithmetic."""

import json
import math
import shutil

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import shapely
from shapely import affinity

from tests.servers import sheetshop
from tests.shops import EXAMPLES

DRAWINGS = EXAMPLES / "drawings"
GAP, MARGIN = 5, 10


def ring(entity):
    """Within 0.002 mm."""
    if entity.dxftype() != "LWPOLYLINE":
        return shapely.LinearRing([one.vec2 for one in entity.flattening(0.002)][:-1])
    assert entity.closed
    points = []
    for start, piece in zip(entity.vertices_in_wcs(), entity.virtual_entities(), strict=True):
        own = list(piece.flattening(0.002)) if piece.dxftype() == "ARC" else [piece.dxf.start, piece.dxf.end]
        points += [one.vec2 for one in (own if own[0].distance(start) < own[-1].distance(start) else own[::-1])[:-1]]
    return shapely.LinearRing(points)


def drawn(name):
    entities = ezdxf.readfile(DRAWINGS / name).modelspace().query("LWPOLYLINE CIRCLE ELLIPSE")
    outline, *holes = map(ring, entities)
    part = shapely.Polygon(outline, holes)
    return affinity.translate(part, -part.bounds[0], -part.bounds[1])


def placed(part, place, mode):
    if mode == "shapes":
        part = affinity.rotate(part, place.get("angleDeg", 0), (0, 0))
    else:
        part = affinity.rotate(part, 90 * place.get("rotated", False), (0, 0))
        part = affinity.translate(part, -part.bounds[0], -part.bounds[1])
    return affinity.translate(part, place.get("xMm", 0), place.get("yMm", 0))


@pytest.mark.parametrize("mode", ["shapes", "rectangles"])
def test_a_sheet_has_its_parts_own_geometry_a_gap_apart(server, tmp_path, mode):
    shutil.copy(DRAWINGS / "jobs.csv", tmp_path)
    shop = (DRAWINGS / "shop.yaml").read_text().replace("mode: shapes", f"mode: {mode}")
    (tmp_path / "shop.yaml").write_text(shop.replace("rotationStepDeg: 90", "rotationStepDeg: 15"))
    flags = ["--shop", "shop.yaml", "--drawings", DRAWINGS, "--server", server.address]
    done = sheetshop("solve", "jobs.csv", *flags, "--generations", 2, "--json", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    (tmp_path / "plan.json").write_text(done.stdout)
    schedule = json.loads(done.stdout)["schedules"][0]
    done = sheetshop(
        "export", "jobs.csv", "plan.json", *flags, "--format", "dxf", "--schedule-id", schedule["id"], cwd=tmp_path
    )
    assert done.returncode == 0, done.stderr

    rows = [line.split(",") for line in (DRAWINGS / "jobs.csv").read_text().splitlines()[1:]]
    parts, count, radii = {row[0]: drawn(row[1]) for row in rows}, 0, set()
    for sheet in schedule["sheets"]:
        (path,) = (tmp_path / "papers" / "dxf").glob(f"*-{sheet['id']}.dxf")
        document = ezdxf.readfile(path)
        assert not document.audit().has_errors
        entities = document.modelspace().query("*[layer=='PARTS']")
        cuts = list(map(ring, entities))
        radii |= {
            round(one.dxf.radius, 3) for cut in entities for one in cut.virtual_entities() if one.dxftype() == "ARC"
        }
        meant = [placed(parts[one["jobId"]], place, mode) for one in sheet["parts"] for place in one["placements"]]
        assert len(cuts) == sum(1 + len(part.interiors) for part in meant)
        tree, bodies = shapely.STRtree([shapely.envelope(cut) for cut in cuts]), []
        for part in meant:
            own = [same(one, cuts, tree) for one in (part.exterior, *part.interiors)]
            assert own[0] == max(own)  # its holes are cut first
            bodies.append(shapely.Polygon(cuts[own[0]], [cuts[at] for at in own[1:]]))
        for one, other in zip(*shapely.STRtree(bodies).query(bodies, "dwithin", GAP - 0.012), strict=True):
            assert one == other
        assert shapely.box(0, 0, 3000, 1500).buffer(0.01 - MARGIN).contains(shapely.MultiPolygon(bodies))
        count += len(bodies)
    assert count == sum(int(row[4]) for row in rows)
    assert {9, 10, 15, 25, 40, 60, 180, 260} <= radii


def same(contour, cuts, tree):
    """The number of the one cut that follows it."""
    points = shapely.points(contour.coords[:: 1 + len(contour.coords) // 60])
    alike = [at for at in tree.query(contour) if math.isclose(cuts[at].length, contour.length, abs_tol=0.1)]
    (found,) = (at for at in alike if np.max(shapely.distance(cuts[at], points)) < 0.15)
    return found
