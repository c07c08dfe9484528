"""Spreadsheets in: job lists and shop files, read into a Problem.

The names listed here are its public surface. Its modules are not.
"""

from sheetshop_tables.formats.files import is_table
from sheetshop_tables.outcome.errors import TableError
from sheetshop_tables.outcome.faults import TableFault
from sheetshop_tables.outcome.imported import Imported
from sheetshop_tables.reader import read_table
from sheetshop_tables.templates import jobs_template, shop_template

__all__ = ["Imported", "TableError", "TableFault", "is_table", "jobs_template", "read_table", "shop_template"]
