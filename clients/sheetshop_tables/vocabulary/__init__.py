"""The words that are understood: headers, units, months, and yes and no."""
