"""Exit statuses."""

SOLVED = 0
FAILED = 1
BAD_INPUT = 2
INFEASIBLE = 3  # a hard rule is broken


class CommandError(Exception):
    """Ends the command with a message on standard error, and no traceback."""

    def __init__(self, message: str, status: int = FAILED) -> None:
        super().__init__(message)
        self.status = status
