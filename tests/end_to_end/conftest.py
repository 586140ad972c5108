"""Runs the built program as a user does."""
import subprocess

import pytest

from program import command_line


@pytest.fixture
def velia(tmp_path):
    """Calls the program in a scratch folder, checks its exit status and returns the finished process."""
    def call(*arguments, ranks=1, status=0, **options):
        done = subprocess.run(command_line(*arguments, ranks=ranks), cwd=tmp_path, text=True,
                              capture_output=True, **options)
        assert done.returncode == status, done.stderr
        return done
    return call
