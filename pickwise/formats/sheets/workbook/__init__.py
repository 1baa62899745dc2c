"""Excel workbooks. `reader` gives their cells as `number_formats` and `date_formats` show them."""

from pickwise.formats.sheets.workbook.reader import is_workbook, text_unless_workbook, worksheets

__all__ = ["is_workbook", "text_unless_workbook", "worksheets"]
