import os
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import settings
from support import DIAGNOSES, pair_rows, write_rows

from qzn.cli._app import app

os.environ["MPLBACKEND"] = "agg"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(2104)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working folder that holds the paper's two tables."""
    monkeypatch.chdir(tmp_path)
    write_rows("patients.csv", pair_rows())
    write_rows("diagnoses.csv", pair_rows(table=DIAGNOSES))
    return tmp_path


@pytest.fixture
def file(folder):
    def write(content, name="table.csv"):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write


@pytest.fixture
def cli(folder):
    def run(*arguments, code=0, input=None):
        result = CliRunner().invoke(app, list(map(str, arguments)), input, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return run


@pytest.fixture
def compiled(monkeypatch):
    """Send problems of any size to the compiled kernels."""
    monkeypatch.setattr("qzn.exact._scorer.COMPILED_FROM", 0)
