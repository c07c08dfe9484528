"""Read an XLS workbook. xlrd tells errors, number formats and hidden rows there, and calamine does not."""

import io
from typing import Any

from sheetshop_tables.formats.grids import Budget, Cell, Grid, Row, Styled, clean, fill_down
from sheetshop_tables.formats.number_formats import BUILT_IN, style_of, styled
from sheetshop_tables.outcome.errors import TableError, refusal


def read_xls(file: str, data: bytes) -> list[Grid]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
        codes = BUILT_IN | {key: one.format_str for key, one in book.format_map.items() if key not in BUILT_IN}
        styles = [style_of(codes.get(one.format_key) or "") for one in book.xf_list]
        budget = Budget(file)
        return [_grid(file, book, number, styles, budget) for number in range(book.nsheets)]
    except TableError:
        raise
    except Exception:  # xlrd has no error of its own for most damage
        cause = "is a damaged workbook, or one with a password; open it in a spreadsheet program and save it without"
        raise refusal(file, cause) from None


def _grid(file: str, book: Any, number: int, styles: list[Styled | None], budget: Budget) -> Grid:
    import xlrd

    def cell_of(cell: Any) -> Cell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            style = styles[cell.xf_index]
            return styled(cell.value, style, book.datemode == 1) if style else float(cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return ("TRUE" if cell.value else "FALSE") if cell.ctype == xlrd.XL_CELL_BOOLEAN else clean(cell.value)

    sheet = book.sheet_by_index(number)
    grid = Grid(file, sheet.name, is_hidden=sheet.visibility != 0)
    for at in range(sheet.nrows):
        cells = list(map(cell_of, sheet.row(at))) if any(value != "" for value in sheet.row_values(at)) else []
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            budget.spend(1, len(cells))
            grid.rows.append(Row(at + 1, cells))
    grid.hidden_rows = {at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden}
    for top, end, column, _ in sheet.merged_cells:
        fill_down(grid, top + 1, end, column, budget)
    book.unload_sheet(number)
    return grid
