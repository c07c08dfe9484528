"""The words that are understood, from a file for each language: headers, units, months, yes and no."""
