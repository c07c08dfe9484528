"""How the page refuses what a planner enters."""


class RefusedError(Exception):
    """What the planner typed cannot be used. The message says why."""
