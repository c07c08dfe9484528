"""From lots and tasks to a whole schedule: its sheets, their layouts and its metrics."""
