"""Charts and sheet layouts, as SVG and DXF."""
