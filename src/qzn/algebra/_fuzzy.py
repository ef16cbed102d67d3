"""Classical fuzzy numbers and Z-numbers."""

import numbers
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from qzn._base.checks import plain, real_array, unit_array
from qzn._base.errors import InputError
from qzn._base.frozen import Frozen
from qzn._base.types import Floats

Corners = tuple[float, float, float, float]


def complement(x: ArrayLike) -> float | Floats:
    """1 − x, the fuzzy complement that `~` reduces to."""
    return plain(1 - unit_array(x, "memberships"))


def t_norm(x: ArrayLike, y: ArrayLike) -> float | Floats:
    """x·y, the fuzzy intersection that `&` reduces to."""
    return plain(unit_array(x, "memberships") * unit_array(y, "memberships"))


def t_conorm(x: ArrayLike, y: ArrayLike) -> float | Floats:
    """x + y − x·y, the fuzzy union that `|` reduces to."""
    first = unit_array(x, "memberships")
    return plain(first + unit_array(y, "memberships") * (1 - first))


def as_corners(points: Sequence[float]) -> Corners:
    """The trapezoid that equals a crisp number, a triangle or a trapezoid."""
    return points[0], points[(len(points) - 1) // 2], points[len(points) // 2], points[-1]


def centroid(corners: Floats) -> Floats:
    """The centres of area of (..., 4) trapezoids."""
    start = corners[..., 0]
    width = corners[..., 3] - start
    # Measured from the start in units of the width, so that narrow numbers lose no digits.
    rise_end, fall_start = ((corners[..., i] - start) / np.where(width, width, 1) for i in (1, 2))
    share = (1 + fall_start + fall_start**2 - rise_end**2) / (3 * (1 + fall_start - rise_end))
    return np.asarray(start + width * share)


def kang(corners: Floats, reliability: Floats) -> Floats:
    """Kang's conversion of (..., 4) trapezoids: scale each by the root of its reliability."""
    return np.asarray(corners * np.sqrt(reliability)[..., None])


class FuzzyNumber(Frozen):
    """A triangular or trapezoidal fuzzy number, or a crisp one.

    Call it to turn a measurement into a degree. Fuzzy numbers add, and scale by a number.

    >>> fever = FuzzyNumber(37, 39, 41, 43)
    >>> fever(38.5), fever.centroid
    (0.75, 40.0)

    Args:
        points: One, three or four finite numbers, from low to high.
    """

    points: tuple[float, ...]

    def __init__(self, *points: float) -> None:
        array = real_array(points, "points of a fuzzy number")
        if array.ndim != 1 or len(array) not in (1, 3, 4):
            raise InputError(f"A fuzzy number has 1, 3 or 4 points, not {points}.")
        if not np.isfinite(array).all() or (np.diff(array) < 0).any():
            raise InputError(f"A fuzzy number's points are finite and never fall, unlike {points}.")
        self._set(points=tuple(array.tolist()))

    @property
    def centroid(self) -> float:
        """The centre of the area under the membership function."""
        return float(centroid(np.array(as_corners(self.points))))

    def __call__(self, measurement: ArrayLike) -> float | Floats:
        """The membership of each measurement; NaN, a blank, stays NaN."""
        x = real_array(measurement, "measurements")
        start, rise_end, fall_start, end = as_corners(self.points)
        rising = (x - start) / (rise_end - start) if rise_end > start else x >= start
        falling = (end - x) / (end - fall_start) if end > fall_start else x <= end
        return plain(np.where(np.isnan(x), np.nan, np.clip(np.minimum(rising, falling), 0, 1)))

    def __add__(self, other: "FuzzyNumber | float") -> "FuzzyNumber":
        if isinstance(other, numbers.Real):
            other = FuzzyNumber(float(other))
        if not isinstance(other, FuzzyNumber):
            return NotImplemented
        total = np.add(as_corners(self.points), as_corners(other.points))
        kept = {1: [0], 3: [0, 1, 3], 4: [0, 1, 2, 3]}[max(len(self.points), len(other.points))]
        return FuzzyNumber(*total[kept])

    def __mul__(self, factor: float) -> "FuzzyNumber":
        if not isinstance(factor, numbers.Real):
            return NotImplemented
        return FuzzyNumber(*sorted(point * float(factor) for point in self.points))

    def __truediv__(self, divisor: float) -> "FuzzyNumber":
        return self * (1 / divisor)

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FuzzyNumber):
            return NotImplemented
        return as_corners(self.points) == as_corners(other.points)

    def __hash__(self) -> int:
        return hash(as_corners(self.points))

    def __repr__(self) -> str:
        return f"FuzzyNumber({', '.join(map(repr, self.points))})"

    def _repr_latex_(self) -> str:
        return "$(" + r",\ ".join(f"{point:g}" for point in self.points) + ")$"


def as_fuzzy(number: FuzzyNumber | ArrayLike) -> FuzzyNumber:
    if isinstance(number, FuzzyNumber):
        return number
    return FuzzyNumber(*np.atleast_1d(real_array(number, "points of a fuzzy number")).tolist())


class ZNumber(Frozen):
    """Zadeh's Z-number: a fuzzy value, and a fuzzy reliability within [0, 1].

    >>> ZNumber((5, 7, 9), (0.125, 0.25, 0.375)).to_fuzzy()
    FuzzyNumber(2.5, 3.5, 4.5)

    Args:
        value: A `FuzzyNumber`, its points, or a crisp number.
        reliability: The same.
    """

    value: FuzzyNumber
    reliability: FuzzyNumber

    def __init__(
        self, value: FuzzyNumber | ArrayLike, reliability: FuzzyNumber | ArrayLike
    ) -> None:
        self._set(value=as_fuzzy(value), reliability=as_fuzzy(reliability))
        unit_array(self.reliability.points, "points of a reliability")

    def to_fuzzy(self) -> FuzzyNumber:
        """Kang's conversion: √α · value, where α is the centroid of the reliability."""
        return FuzzyNumber(*kang(np.array(self.value.points), np.array(self.reliability.centroid)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ZNumber):
            return NotImplemented
        return (self.value, self.reliability) == (other.value, other.reliability)

    def __hash__(self) -> int:
        return hash((self.value, self.reliability))

    def __repr__(self) -> str:
        return f"ZNumber({self.value!r}, {self.reliability!r})"

    def _repr_latex_(self) -> str:
        parts = (part._repr_latex_().strip("$") for part in (self.value, self.reliability))
        return r"$\langle " + r",\ ".join(parts) + r"\rangle$"
