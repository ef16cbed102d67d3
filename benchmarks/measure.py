"""What the benchmarks share."""

import time
import warnings
from collections.abc import Callable

import numpy as np

import qzn

warnings.simplefilter("ignore", qzn.InputWarning)


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The best of several runs, after a pause in which the last work's threads stop spinning."""
    time.sleep(0.3)
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def yardstick(samples: int, references: int, attributes: int, repeats: int = 5) -> float:
    """A float64 product of (M, 2K) × (2K, N) and a row argmax, in the best row blocks."""
    rng = np.random.default_rng(0)
    left, right = rng.random((samples, 2 * attributes)), rng.random((2 * attributes, references))

    def product(rows: int) -> list[np.ndarray]:
        return [(left[i : i + rows] @ right).argmax(axis=1) for i in range(0, samples, rows)]

    sizes = (64, 256, 1024) if repeats > 1 else (1024,)
    return min(seconds(lambda rows=rows: product(rows), repeats) for rows in sizes)


def match_seconds(halves: list[np.ndarray], method: str = "qzn", repeats: int = 5) -> float:
    """`match(top=2)` on new tables each time, so that preparing the references is included."""
    tables = [(qzn.ZTable(*halves[:2]), qzn.ZTable(*halves[2:])) for _ in range(repeats)]
    return seconds(lambda: qzn.match(*tables.pop(), method=method, top=2), repeats)


def uniform_halves(samples: int, references: int, attributes: int) -> list[np.ndarray]:
    """The samples' values and reliabilities, and then the references'."""
    rng = np.random.default_rng(0)
    return [rng.random((rows, attributes)) for rows in (samples, samples, references, references)]


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
