"""CSV, TSV and xlsx files.

From bytes to a table: `delimited` and `workbook` give rows of `cells`, `header` finds the row that
names the columns, and `sheets` makes a `Sheet` of what lies below it. `long_sheets` does the
same in batches.

From cells to meaning: `notation` reads amounts, and `names` finds variables and values.

What a sheet can be: a `catalogue`, a `cost_sheet`, one of a model's `tables`, or a `grid`, whose
headings `axes` reads.
"""
