"""Writes table.xlsx and table.xls with openpyxl and xlwt: notes on one sheet, and a table under a title on another. Run it from this folder."""

import datetime

import openpyxl
import xlwt

ROWS = [
    ["Counts by town"],
    [],
    ["y", "x", "town", "code", "day"],
    [1, 0.5, "Köln", "01", datetime.date(2024, 1, 1)],
    [4, -2, "Aix", "1", datetime.date(2024, 2, 1)],
    [],
    [2, None, "Aix", "01", datetime.date(2024, 3, 1)],
    [0, "1.25", " Köln", "1", datetime.date(2024, 5, 1)],
]

modern = openpyxl.Workbook()
modern.active.title = "Notes"
modern.active.append(["Nothing to see"])
data = modern.create_sheet("Data")
old = xlwt.Workbook()
old.add_sheet("Notes").write(0, 0, "Nothing to see")
sheet = old.add_sheet("Data")
for line, row in enumerate(ROWS):
    data.append(row)
    for place, cell in enumerate(row):
        sheet.write(line, place, cell, xlwt.easyxf(num_format_str="yyyy-mm-dd" if isinstance(cell, datetime.date) else "General"))
modern.save("table.xlsx")
old.save("table.xls")
