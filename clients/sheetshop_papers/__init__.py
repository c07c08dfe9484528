"""Shop papers from a schedule: a workbook, CSV, a printable report and sheet layouts.

The names listed here are the public surface, with the modules `hours` and `words`. The other modules are not.
"""

from sheetshop_papers.erp_csv import tasks_csv
from sheetshop_papers.html_report import report
from sheetshop_papers.layout_dxf import sheet_dxf
from sheetshop_papers.layout_files import layouts_zip
from sheetshop_papers.layout_svg import sheet_svg
from sheetshop_papers.plan import MismatchError, Plan
from sheetshop_papers.xlsx import workbook

__all__ = ["MismatchError", "Plan", "layouts_zip", "report", "sheet_dxf", "sheet_svg", "tasks_csv", "workbook"]
