"""Writes one table as Parquet (pyarrow), Stata (pandas), SPSS and SAS (pyreadstat), and a workbook that counts its dates
from 1904 (openpyxl). Run it from this folder."""

import datetime
import decimal
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat

DAYS = [datetime.date(2024, month, 1) for month in (1, 2, 3, 5)]
DOSES = ["low", "mid", "high"]
frame = pd.DataFrame({
    "y": [1, 4, 2, 0],
    "x": [0.5, -2, None, 1.25],
    "town": ["Köln", "Aix", "Aix", "Köln"],
    "code": ["01", "1", "01", "1"],
    "day": DAYS,
    "plot": ["1.10", "2.10", "007", "1.10"],
    "dose": pd.Categorical(["mid", "high", "low", "mid"], DOSES, ordered=True),
})

table = pa.Table.from_pandas(frame)
for name, cells in {
    "cured": pa.array([True, False, None, True]),
    "price": pa.array([decimal.Decimal(text) for text in ("1.10", "2.00", "-0.25", "30.00")], pa.decimal128(9, 2)),
    "half": pa.array(np.array([0.5, 1, 2, 4], np.float16)),
    "country": pa.array(["NA", "ZM", None, "NA"]),
    "clock": pa.array([datetime.time(9)] * 4),
}.items():
    table = table.append_column(name, cells)
table = table.add_column(0, "pair", pa.array([{"a": 1, "b": 2}] * 4))
pq.write_table(
    table, "table.parquet", row_group_size=3, data_page_version="2.0", store_decimal_as_integer=True, write_statistics=False,
    use_dictionary=["dose"], column_encoding={"cured": "RLE", "price": "DELTA_BINARY_PACKED"},
)

frame.assign(day=pd.to_datetime(frame.day), x=frame.x.astype("float32")).to_stata(
    "table.dta", write_index=False, convert_dates={"day": "td"}, version=118
)
coded = frame.assign(dose=frame.dose.cat.codes + 1.0)
pyreadstat.write_sav(
    coded.fillna({"x": -99}), "table.sav", missing_ranges={"x": [-99]},
    variable_value_labels={"dose": dict(enumerate(DOSES, 1)), "y": {0: "none"}},
)
pyreadstat.write_xport(coded, "table.xpt")

book = openpyxl.Workbook()
book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
for row in [["day"], *([day] for day in DAYS)]:
    book.active.append(row)
book.save(saved := io.BytesIO())
with zipfile.ZipFile(saved) as old, zipfile.ZipFile("from_1904.xlsx", "w", zipfile.ZIP_DEFLATED) as new:
    for name in old.namelist():
        new.writestr(name, old.read(name).replace(b'date1904="1"', b'date1904="true"'))
