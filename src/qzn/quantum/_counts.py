"""Raw results."""

from dataclasses import dataclass

from qzn._base.types import Ints

CALIBRATION_REPEATS = 4
"""Each calibration circuit is run this often in a job, so that it adds little noise of its own."""


@dataclass(frozen=True)
class Counts:
    """How often each test of a job gave each outcome; the test's first bit is the lowest.

    Attributes:
        tests: (circuits, tests, outcomes).
        calibration: (2, tests, outcomes), after preparing all zeros and all ones; None if
            read-out is taken to be perfect.
    """

    tests: Ints
    calibration: Ints | None = None
