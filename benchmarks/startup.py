"""The whole `qzn match` process on the paper's files, against importing NumPy."""

import subprocess
import sys
from importlib import resources

from benchmarks.measure import header, row, seconds


def run(*arguments: object) -> float:
    command = [sys.executable, *map(str, arguments)]
    return seconds(lambda: subprocess.run(command, check=True, capture_output=True), 20)


if __name__ == "__main__":
    folder = resources.files("qzn.cli") / "example"
    numpy = run("-c", "import numpy")
    match = run("-m", "qzn", "match", folder / "patients.csv", folder / "diagnoses.csv")
    header("import numpy", "qzn match", "ratio")
    row(f"{numpy:.2f} s", f"{match:.2f} s", f"{match / numpy:.1f}")
