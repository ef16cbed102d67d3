"""`match(top=2)` as a multiple of the yardstick."""

import numpy as np

import qzn
from benchmarks.measure import header, match_seconds, row, seconds, uniform_halves, yardstick

SHAPES = [(2048, 2048, 128), (10_000, 10_000, 64), (2000, 2000, 1000), (10_000, 10_000, 4)]


def one_sample() -> None:
    halves = uniform_halves(1, 1_000_000, 16)
    sample, references = qzn.ZTable(*halves[:2]), qzn.ZTable(*halves[2:])
    first = seconds(lambda: qzn.match(sample, references, top=2), 1)
    later = [seconds(lambda n=n: qzn.match(sample, references, top=2, threads=n)) for n in (1, 2)]
    header("1 × 1,000,000 × 16: first call", "later, 1 thread", "later, 2 threads")
    row(*(f"{time * 1000:.0f} ms" for time in (first, *later)))


if __name__ == "__main__":
    match_seconds(uniform_halves(*SHAPES[0]), repeats=1)  # compiles, or loads the cache
    header("M × N × K", "yardstick", "qzn", "discounted", "yes/no data", "near-duplicates")
    for shape in SHAPES:
        unit, halves = yardstick(*shape), uniform_halves(*shape)
        yes_no = [
            half.round() if i % 2 == 0 else np.ones_like(half) for i, half in enumerate(halves)
        ]
        twins = [*halves[:2], *(half[:1] * 0.9 + half * 1e-7 for half in halves[2:])]
        times = [
            match_seconds(halves),
            match_seconds(halves, "discounted"),
            match_seconds(yes_no),
            match_seconds(twins, repeats=1),
        ]
        row(
            " × ".join(f"{n:,}" for n in shape),
            f"{unit:.3f} s",
            *(f"{t / unit:.2f}" for t in times),
        )
    one_sample()
