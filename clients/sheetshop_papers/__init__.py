"""Shop papers from a schedule: a workbook, CSV, a report, lists for the floor and sheet layouts.

The names listed here are the public surface, with the modules `hours` and `words`. The other modules are not.
"""

from sheetshop_papers.documents.erp_csv import tasks_csv
from sheetshop_papers.documents.floor_papers import (
    change_list,
    machine_lists,
    order_list,
    person_lists,
    steel_list,
    supplier_list,
    travellers,
)
from sheetshop_papers.documents.html_report import report
from sheetshop_papers.documents.layout_files import layouts_zip
from sheetshop_papers.documents.xlsx import workbook
from sheetshop_papers.drawings.layout_dxf import sheet_dxf
from sheetshop_papers.drawings.layout_svg import sheet_svg
from sheetshop_papers.plan.plan import MismatchError, Plan

__all__ = [
    "MismatchError",
    "Plan",
    "change_list",
    "layouts_zip",
    "machine_lists",
    "order_list",
    "person_lists",
    "report",
    "sheet_dxf",
    "sheet_svg",
    "steel_list",
    "supplier_list",
    "tasks_csv",
    "travellers",
    "workbook",
]
