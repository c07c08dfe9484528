"""From one cell to a number, a length, a duration or a date."""
