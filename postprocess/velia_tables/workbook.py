"""Excel's .xlsx workbooks, through openpyxl."""
from __future__ import annotations

import datetime
import functools
import zipfile
from typing import Any, BinaryIO, Iterator

import openpyxl
from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from . import tracker
from .sheet import Sheet, Unreadable, check_unpacked, choose, table_text

DAY = 86400
LAST_DAY = 2_958_465  # the end of the year 9999, and of Excel's calendar


def _time_text(days: float, number_format: str, epoch: datetime.datetime) -> str:
    """A cell holds days in full precision, whatever it shows."""
    if not 1 <= days <= LAST_DAY or is_timedelta_format(number_format):
        return f"{days * DAY:.9f} s"
    minutes, seconds = divmod(days % 1 * DAY, 60)
    hours, minutes = divmod(int(minutes), 60)
    return f"{from_excel(int(days), epoch):%Y-%m-%d} {hours:02}:{minutes:02}:{seconds:012.9f}"


def _rows(sheet: Any) -> Iterator[list[object]]:
    is_time = functools.cache(is_date_format)
    sheet.reset_dimensions()  # some programs state the wrong size, and openpyxl would stop there
    for row in sheet.iter_rows():
        yield [
            _time_text(cell.value, cell.number_format, sheet.parent.epoch)
            if cell.value is not None and cell.data_type == "n" and is_time(cell.number_format)
            else cell.value
            for cell in row
        ]


def read_sheets(file: BinaryIO, wanted: str) -> list[Sheet]:
    """A formula gives the value that was last computed for it."""
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
    if not any(member.filename.startswith("xl/") and member.filename.endswith(".xml") for member in members):
        if any(map(tracker.is_tab, members)):
            return tracker.read_sheets(file, wanted)
        raise Unreadable("is a ZIP archive, but not an .xlsx workbook or Tracker's; save it as .xlsx or .csv")
    check_unpacked(sum(member.file_size for member in members))
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    # openpyxl would round times to 1 ms, and has no public way to leave them as numbers.
    book._date_formats = set()
    names = choose([sheet.title for sheet in book.worksheets], wanted)
    sheets = [Sheet(name, table_text(_rows(book[name]))) for name in names]
    filled = [sheet for sheet in sheets if sheet.text.strip()]
    if not filled:
        raise Unreadable("has no values" + (f' in "{wanted}"' if wanted else ""))
    return filled
