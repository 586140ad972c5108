"""MAT-files up to version 7, which is MATLAB's default, through SciPy."""
from __future__ import annotations

from typing import Any, BinaryIO

import numpy as np
import scipy.io
from numpy.typing import NDArray

from .matlab import DEEPEST_STRUCT, FEWEST_ROWS, Variables
from .sheet import Sheet


def _is_scalar(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.size <= 1


def _gather(found: Variables, name: str, value: Any, depth: int = 0) -> None:
    if not isinstance(value, np.ndarray) or depth > DEEPEST_STRUCT:
        return
    if type(value).__name__ == "MatlabOpaque":
        found.has_objects = True
    elif value.dtype.names:
        _gather_struct(found, name, value.ravel(order="F"), depth)
    elif value.dtype.kind == "O":
        for number, cell in enumerate(value.ravel(order="F"), 1):
            _gather(found, f"{name}{{{number}}}", cell, depth + 1)
    else:
        found.add(name, value)


def _gather_struct(found: Variables, name: str, elements: NDArray[Any], depth: int) -> None:
    for member in elements.dtype.names or ():
        values = elements[member]
        if len(values) >= FEWEST_ROWS and all(map(_is_scalar, values)):  # one element a frame
            numbers = [value.item() if value.size else np.nan for value in values]
            found.add(f"{name}.{member}", np.array(numbers))
            continue
        for number, value in enumerate(values, 1):
            element = name if len(values) == 1 else f"{name}({number})"
            _gather(found, f"{element}.{member}", value, depth + 1)


def _variables(file: BinaryIO, in_own_types: bool) -> Variables:
    found = Variables()
    file.seek(0)
    for name, value in scipy.io.loadmat(file, mat_dtype=in_own_types).items():
        if not name.startswith("__"):
            _gather(found, name, value)
    return found


def read_sheets(file: BinaryIO, wanted: str) -> list[Sheet]:
    # SciPy gives logical arrays as numbers in one of its modes, and complex ones as real in the other.
    real = set(_variables(file, in_own_types=False).arrays)
    found = _variables(file, in_own_types=True)
    found.arrays = {name: array for name, array in found.arrays.items() if name in real}
    return found.sheets(wanted)
