"""Excel's .xlsx workbooks, through openpyxl."""
from __future__ import annotations

import datetime
import zipfile
from typing import Any, BinaryIO, Iterator

import openpyxl

from .sheet import Sheet, Unreadable, choose, table_text

LARGEST_UNPACKED = 256 << 20


def _value(cell: object) -> object:
    return f"{cell.total_seconds():.6f} s" if isinstance(cell, datetime.timedelta) else cell


def _rows(sheet: Any) -> Iterator[list[object]]:
    sheet.reset_dimensions()  # some programs state the wrong size, and openpyxl would stop there
    for row in sheet.iter_rows(values_only=True):
        yield [_value(cell) for cell in row]


def _check_archive(file: BinaryIO) -> None:
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
    if not any(member.filename.startswith("xl/") and member.filename.endswith(".xml") for member in members):
        raise Unreadable("is a ZIP archive, but not an .xlsx workbook; save it as .xlsx or .csv")
    if sum(member.file_size for member in members) > LARGEST_UNPACKED:
        raise Unreadable(f"unpacks to over the limit of {LARGEST_UNPACKED >> 20} MiB; save the track alone")


def read_sheets(file: BinaryIO, wanted: str) -> list[Sheet]:
    """A formula gives the value that was last computed for it."""
    _check_archive(file)
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    names = choose([sheet.title for sheet in book.worksheets], wanted)
    sheets = [Sheet(name, table_text(_rows(book[name]))) for name in names]
    filled = [sheet for sheet in sheets if sheet.text.strip()]
    if not filled:
        raise Unreadable("has no values" + (f' in "{wanted}"' if wanted else ""))
    return filled
