"""What `velia analyse` runs: LIBRARY FILE SHEET ANSWER. The answer is JSON, with `sheets` or a `fault`."""
from __future__ import annotations

import json
import os
import resource
import warnings
from importlib import import_module
from typing import Any, BinaryIO, Callable

from .sheet import Sheet, Unreadable, valid_text

READERS = {"openpyxl": ".workbook", "SciPy": ".mat5", "h5py": ".mat73", "xml": ".tracker"}
# A small file can unpack to any size, and a damaged one can make a library loop.
LIMITS = {resource.RLIMIT_DATA: 2 << 30, resource.RLIMIT_CPU: 120, resource.RLIMIT_CORE: 0}

Reader = Callable[[BinaryIO, str], list[Sheet]]


def answer(read: Reader, file: BinaryIO, wanted: str) -> dict[str, Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and other parts that hold no numbers
            sheets = read(file, wanted)
        return {"sheets": [vars(sheet) | {"name": valid_text(sheet.name)} for sheet in sheets]}
    except Unreadable as fault:
        cause = str(fault)
    except MemoryError:
        cause = "is damaged, or needs more than the limit of 2 GiB of memory; save the track alone"
    except Exception as fault:  # the libraries meet a damaged file with errors of every kind
        detail = str(fault)[:100] or type(fault).__name__
        cause = f"is damaged or cut short ({detail}); save it again, or as .csv"
    return {"fault": valid_text(cause)}


def _lower_limits() -> None:
    for kind, limit in LIMITS.items():
        soft, hard = resource.getrlimit(kind)
        if soft == resource.RLIM_INFINITY or soft > limit:
            resource.setrlimit(kind, (limit, hard))


def main(arguments: list[str]) -> int:
    library, path, wanted, answer_path = arguments
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each thread would reserve memory
    read: Reader = import_module(READERS[library], __package__).read_sheets
    _lower_limits()
    with open(path, "rb") as file, open(answer_path, "w", encoding="ascii") as output:
        json.dump(answer(read, file, wanted), output)
    return 0
