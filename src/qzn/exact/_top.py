"""The best few references of each sample."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qzn._base.types import Floats, Ints


class Top(NamedTuple):
    """(M, k) arrays, best first. Equal keys keep the references' order, and NaN comes last.

    A key is what references are ranked by: the log score, or the correlation.
    """

    indices: Ints
    keys: Floats


def top_of(keys: Floats, k: int) -> Top:
    """The top k of each row of an (M, N) matrix."""
    if k > 4 or not np.isfinite(keys.sum()):
        indices = np.argsort(-keys, axis=1, kind="stable")[:, :k]
        return Top(indices, np.take_along_axis(keys, indices, axis=1))
    left, rows = keys.copy(), np.arange(len(keys))
    indices = np.empty((len(keys), min(k, keys.shape[1])), np.int64)
    for place in range(indices.shape[1]):
        indices[:, place] = left.argmax(axis=1)
        left[rows, indices[:, place]] = -np.inf
    return Top(indices, np.take_along_axis(keys, indices, axis=1))


def merge(tops: Sequence[Top], k: int) -> Top:
    """The top k over consecutive runs of references, given each run's own."""
    if len(tops) == 1:
        return tops[0]
    indices, keys = (np.concatenate(arrays, axis=1) for arrays in zip(*tops, strict=True))
    best = top_of(keys, k)
    return Top(np.take_along_axis(indices, best.indices, axis=1), best.keys)


def stack(tops: Sequence[Top]) -> Top:
    """The tops of consecutive runs of samples, as one."""
    return Top(*(np.concatenate(arrays) for arrays in zip(*tops, strict=True)))
