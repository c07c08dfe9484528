"""`sheetshop quote`: a re-plan whose basis names the enquiry's jobs."""

from sheetshop_cli.commands.replan import run

__all__ = ["run"]
