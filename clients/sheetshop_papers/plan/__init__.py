"""A schedule, checked against its problem and joined with it."""
