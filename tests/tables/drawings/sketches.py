"""Synthetic drawings for the tests."""

import itertools

import ezdxf
import ezdxf.path
import shapely


def rectangle(space, x, y, length, width, **attributes):
    corners = [(x, y), (x + length, y), (x + length, y + width), (x, y + width)]
    return space.add_lwpolyline(corners, close=True, dxfattribs=attributes)


def lines(space, *points, **attributes):
    for start, end in itertools.pairwise(points):
        space.add_line(start, end, dxfattribs=attributes)


def plate(space):
    """200 × 100, with a hole of 20."""
    rectangle(space, 0, 0, 200, 100)
    space.add_circle((50, 50), 10)


def save(path, *draws, units=4, version="R2010", fmt="asc"):
    document = ezdxf.new(version, units=units)
    document.linetypes.add("BEND_MARKS", [3, 2, -1])
    for draw in draws:
        draw(document.modelspace())
    path.parent.mkdir(parents=True, exist_ok=True)
    document.saveas(path, fmt=fmt)
    return path


def polygon(shape):
    rings = [[(one.x_mm, one.y_mm) for one in ring] for ring in (shape.outline, *(one.points for one in shape.holes))]
    return shapely.Polygon(rings[0], rings[1:])


def points_on(entity):
    """By ezdxf's own arithmetic, exactly on the curve."""
    if entity.dxftype() in ("LWPOLYLINE", "POLYLINE", "INSERT"):
        return [point for one in entity.virtual_entities() for point in points_on(one)]
    if entity.dxftype() == "LINE":
        return [tuple(entity.dxf.start.lerp(entity.dxf.end, at / 4).vec2) for at in range(5)]
    return [tuple(point.vec2) for point in entity.flattening(0.002)]
