"""The shop, as forms: machines, working hours, sheets and stock."""
