"""The service's one public name, for programs that use the solver as a library."""

from sheetshop_service.convert.to_model import problem_from

__all__ = ["problem_from"]
