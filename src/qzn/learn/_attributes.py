"""A model's attributes, and how their readings become degrees."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qzn._base.types import Floats, Ints

_SOUND = 0.5


@dataclass(frozen=True)
class Attribute:
    """A number, mapped to one degree by its range; or a category, with a degree for each choice."""

    name: str
    low: float = 0.0
    high: float = 1.0
    categories: tuple[str, ...] = ()

    @property
    def columns(self) -> list[str]:
        return [f"{self.name}={category}" for category in self.categories] or [self.name]


@dataclass(frozen=True)
class Readings:
    """(cases, attributes) arrays. A category is its position, and a blank is NaN with trust 0."""

    values: Floats
    trust: Floats

    def __getitem__(self, rows: np.ndarray | slice) -> "Readings":
        return Readings(self.values[rows], self.trust[rows])


def with_ranges(attributes: Sequence[Attribute], readings: Readings) -> tuple[Attribute, ...]:
    """Each number's range: that of its sound readings, so that a wild doubtful one has no say."""
    found = []
    for attribute, values, trust in zip(
        attributes, readings.values.T, readings.trust.T, strict=True
    ):
        for used in (values[trust >= _SOUND], values[trust > 0], np.zeros(1)):
            if used.size and used.min() < used.max():
                break
        low, high = float(used.min()), float(used.max())
        found.append(Attribute(attribute.name, low, high, attribute.categories))
    return tuple(found)


def owners(attributes: Sequence[Attribute]) -> Ints:
    """The attribute that each degree belongs to."""
    return np.repeat(range(len(attributes)), [len(each.columns) for each in attributes])


def encode(attributes: Sequence[Attribute], readings: Readings) -> tuple[Floats, Floats]:
    """(cases, degrees) values in [0, 1], without NaN, and their reliabilities."""
    owner = owners(attributes)
    low, high = np.array([(each.low, each.high) for each in attributes])[owner].T
    values, trust = readings.values[:, owner], readings.trust[:, owner]
    # Halved first, so that no difference overflows.
    degrees = (np.clip(values, low, high) / 2 - low / 2) / np.where(
        high > low, high / 2 - low / 2, 1
    )
    is_category = np.array([bool(each.categories) for each in attributes])[owner]
    choice = np.arange(len(owner)) - np.searchsorted(owner, owner)
    degrees = np.where(is_category, values == choice, degrees)
    is_constant = ~is_category & (low == high)  # it reads 0, whatever is read later
    return np.where(trust > 0, degrees, 0), np.where(is_constant, 1, trust)
