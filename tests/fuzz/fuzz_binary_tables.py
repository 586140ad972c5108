"""Damages workbooks and MAT-files at random, and checks that each gives tables or a fault.

Usage: python3 tests/fuzz/fuzz_binary_tables.py [SECONDS]. A library may crash, as it may in the child that
`velia analyse` starts; that is counted. Any other failure, or 10 s for one file, leaves it in build-fuzz/.
"""
import collections
import io
import json
import os
import random
import signal
import sys
import tempfile
import time
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "postprocess"), str(ROOT / "tests/end_to_end")]
CRASHES = (-signal.SIGSEGV, -signal.SIGBUS, -signal.SIGABRT, -signal.SIGFPE)


def samples(folder):
    import scipy.io
    from test_exports import BALL, HEIGHT, TIME, save_mat73, save_workbook

    t, z = TIME[:12], HEIGHT[:12]
    save_workbook(folder / "a.xlsx", ball=BALL[:12])
    scipy.io.savemat(folder / "4.mat", {"t": t, "z": z}, format="4")
    scipy.io.savemat(folder / "5.mat", {"trial": {"t": t, "z": z, "note": "a"}, "m": [t, z]})
    save_mat73(folder / "7.mat", t=(t, {"MATLAB_class": "double"}), z=(z, {}))
    libraries = {"a.xlsx": "openpyxl", "4.mat": "SciPy", "5.mat": "SciPy", "7.mat": "h5py"}
    return [(library, (folder / name).read_bytes()) for name, library in libraries.items()]


def damaged(content):
    data = bytearray(content)
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(data))
        data[at] = random.choice([0, 255, random.randrange(256), ord("9"), data[at] ^ 1])
    return bytes(data[:random.randrange(len(data))] if random.random() < 0.1 else data)


def damaged_inside(workbook):
    """A ZIP archive's checksums would hide the damage from the XML reader."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(result, "w") as new:
        chosen = random.choice([name for name in old.namelist() if name.startswith("xl/")])
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name)) if name == chosen else old.read(name))
    return result.getvalue()


def outcome(library, folder):
    from velia_tables import command, mat5, mat73, workbook  # noqa: F401 (loaded once, before the fork)

    if (child := os.fork()) == 0:
        signal.alarm(10)
        try:
            os._exit(command.main([library, str(folder / "input"), "", str(folder / "answer")]))
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status != 0:
        return "crash" if status in CRASHES else None
    return next(iter(json.loads((folder / "answer").read_text())))


def main(seconds):
    counts = collections.Counter()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = samples(folder)
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            library, content = random.choice(files)
            inside = library == "openpyxl" and random.random() < 0.8
            content = damaged_inside(content) if inside else damaged(content)
            (folder / "input").write_bytes(content)
            if not (result := outcome(library, folder)):
                (ROOT / "build-fuzz").mkdir(exist_ok=True)
                (ROOT / "build-fuzz/failed-table").write_bytes(content)
                sys.exit(f"{library} failed on build-fuzz/failed-table")
            counts[f"{library}: {result}"] += 1
    print(*(f"{name} {count}" for name, count in sorted(counts.items())), sep="\n")


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 300)
