"""`qzn match --top 2` from file to file: 16 attributes, 1,000 references. Linux only."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from benchmarks.measure import header, row, yardstick

COLUMNS = [f"x{k}{half}" for k in range(16) for half in ("", "_reliability")]
# A child's own figure for its peak memory, since the one in rusage starts from its parent's.
PROGRAM = """
import atexit, re
from qzn.cli import main
atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]))
main()
"""


def write(path: Path, rows: int) -> Path:
    rng, step = np.random.default_rng(rows), min(rows, 100_000)
    schema = pa.schema([("name", pa.string()), *((name, pa.float64()) for name in COLUMNS)])
    kind = pyarrow.csv.CSVWriter if path.suffix == ".csv" else pyarrow.parquet.ParquetWriter
    with kind(path, schema) as writer:
        for start in range(0, rows, step):
            names = [f"s{i}" for i in range(start, start + step)]
            writer.write_table(pa.table([names, *rng.random((32, step)).round(4)], schema=schema))
    return path


def run(samples: Path, references: Path) -> tuple[float, float]:
    arguments = "match", samples, references, "--top", "2", "--output", samples.with_stem("out")
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, *arguments], capture_output=True, check=True
    )
    return time.perf_counter() - start, int(done.stdout) / 1000


if __name__ == "__main__":
    unit = yardstick(100_000, 1000, 16) / 100_000
    header("format, in and out", "samples", "time", "in yardsticks", "peak memory")
    with tempfile.TemporaryDirectory() as folder:
        references = write(Path(folder, "references.csv"), 1000)
        run(references, references)
        for ending in ("csv", "parquet"):
            for rows in (1_000_000, 10_000_000):
                taken, memory = run(write(Path(folder, f"samples.{ending}"), rows), references)
                row(
                    ending,
                    f"{rows:,}",
                    f"{taken:.0f} s",
                    f"{taken / unit / rows:.1f}",
                    f"{memory:.0f} MB",
                )
