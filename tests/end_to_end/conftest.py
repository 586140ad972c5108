"""Runs the built program as a user does."""
import os
import pathlib
import subprocess

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]


def command_line(*arguments, ranks=1):
    launcher = [os.environ.get("MPIEXEC", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, os.environ.get("VELIA", str(ROOT / "build/velia")), *map(str, arguments)]


@pytest.fixture
def velia(tmp_path):
    """Calls the program in a scratch folder, checks its exit status and returns the finished process."""
    def call(*arguments, ranks=1, status=0, **options):
        done = subprocess.run(command_line(*arguments, ranks=ranks), cwd=tmp_path, text=True,
                              capture_output=True, **options)
        assert done.returncode == status, done.stderr
        return done
    return call
