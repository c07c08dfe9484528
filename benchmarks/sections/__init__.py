"""The sections of quality.py. Each has `rows`, which says what to measure, and `report`, which prints what is saved."""
