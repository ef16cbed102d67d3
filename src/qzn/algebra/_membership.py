"""Membership functions: from a measurement to a degree in [0, 1]. NaN, a blank, stays NaN.

Triangles and trapezoids are `FuzzyNumber`s.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from qzn._base.checks import plain, real_array
from qzn._base.errors import InputError
from qzn._base.types import Floats


def ramp(measurement: ArrayLike, *, zero: float, one: float) -> float | Floats:
    """0 at `zero`, 1 at `one`, linear between them and level beyond. It falls if one < zero.

    >>> ramp(38.5, zero=35, one=42)
    0.5
    """
    return plain(np.clip(_standardise(measurement, zero, one - zero), 0, 1))


def sigmoid(measurement: ArrayLike, *, centre: float, width: float) -> float | Floats:
    """1 / (1 + exp(−(x − centre) / width)). It falls if the width is negative."""
    return plain(0.5 + 0.5 * np.tanh(_standardise(measurement, centre, width) / 2))


def gaussian(measurement: ArrayLike, *, centre: float, width: float) -> float | Floats:
    """exp(−(x − centre)² / (2·width²))."""
    return plain(np.exp(-0.5 * _standardise(measurement, centre, width) ** 2))


def _standardise(measurement: ArrayLike, origin: float, width: float) -> Floats:
    if not (math.isfinite(origin) and math.isfinite(width) and width):
        raise InputError("A membership function needs finite parameters and a width that is not 0.")
    return (real_array(measurement, "measurements") - origin) / width
