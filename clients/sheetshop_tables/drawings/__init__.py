"""From a DXF file to one part: its true contours for cutting, and polygons around them for nesting."""
