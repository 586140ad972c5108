"""Where the tests find the checkout and the built program."""
import os
import pathlib

ROOT = pathlib.Path(__file__).resolve().parents[1]


def command_line(*arguments, ranks=1):
    launcher = [os.environ.get("MPIEXEC", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, os.environ.get("VELIA", str(ROOT / "build/velia")), *map(str, arguments)]
