"""Shop papers from a schedule: a workbook, CSV, a printable report and sheet layouts.

The names listed here are the public surface, with the modules `hours` and `words`. The other modules are not.
"""

from sheetshop_papers.documents.erp_csv import tasks_csv
from sheetshop_papers.documents.html_report import report
from sheetshop_papers.documents.layout_files import layouts_zip
from sheetshop_papers.documents.xlsx import workbook
from sheetshop_papers.drawings.layout_dxf import sheet_dxf
from sheetshop_papers.drawings.layout_svg import sheet_svg
from sheetshop_papers.plan.plan import MismatchError, Plan

__all__ = ["MismatchError", "Plan", "layouts_zip", "report", "sheet_dxf", "sheet_svg", "tasks_csv", "workbook"]
