"""MAT-files of version 7.3, which are HDF5, through h5py."""
from __future__ import annotations

from typing import Any, BinaryIO

import h5py

from .matlab import DEEPEST_STRUCT, Variables, is_table_shape
from .sheet import Sheet


def _gather(found: Variables, prefix: str, group: Any, depth: int = 0) -> None:
    for name in group:
        # MATLAB writes no links, and no data in other files.
        if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
            continue
        member = group[name]
        if "MATLAB_object_decode" in member.attrs:
            found.has_objects = True
        elif isinstance(member, h5py.Group):
            if depth < DEEPEST_STRUCT and "MATLAB_sparse" not in member.attrs:
                _gather(found, f"{prefix}{name}.", member, depth + 1)
        elif _is_numeric(member) and is_table_shape(member.shape):
            found.add(prefix + name, member[()].T)  # HDF5 has the dimensions in the other order


def _is_numeric(member: Any) -> bool:
    if not isinstance(member, h5py.Dataset) or member.external or member.is_virtual:
        return False
    return member.dtype.kind in "fiu" and member.attrs.get("MATLAB_class") not in (b"char", b"logical")


def read_sheets(file: BinaryIO, wanted: str) -> list[Sheet]:
    found = Variables()
    with h5py.File(file, "r") as root:
        _gather(found, "", root)
    return found.sheets(wanted)
