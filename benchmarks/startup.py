"""The whole `qzn match` process on the paper's files, against importing NumPy."""

import compileall
import subprocess
import sys
from pathlib import Path

import qzn
from benchmarks.measure import header, row, seconds


def run(*arguments: object) -> float:
    command = [sys.executable, *map(str, arguments)]
    return seconds(lambda: subprocess.run(command, check=True, capture_output=True), 20)


if __name__ == "__main__":
    package = Path(qzn.__file__).parent
    # pip compiles what it installs, NumPy included, but not an editable checkout.
    compileall.compile_dir(package, quiet=1)
    folder = package / "cli" / "example"
    numpy = run("-c", "import numpy")
    match = run("-m", "qzn", "match", folder / "patients.csv", folder / "diagnoses.csv")
    header("import numpy", "qzn match", "ratio")
    row(f"{numpy:.2f} s", f"{match:.2f} s", f"{match / numpy:.1f}")
