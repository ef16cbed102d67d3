"""The compiled kernels: exact log scores, and a top-k search that scores few pairs exactly.

The search takes a cheap upper bound of every pair (see `_simd`), and scores in float64 only the
pairs whose bound reaches the k-th best so far. So it finds what scoring every pair would find.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from qzn._base.types import Floats, Ints
from qzn.exact._simd import (
    MARGIN,
    PANEL,
    TILE_ROWS,
    add_gated_segment,
    add_plain_segment,
    panel_peak,
)

Singles = NDArray[np.float32]
Function = TypeVar("Function", bound=Callable[..., Any])

BLOCK_ROWS = 64
CHUNK_PANELS = 4096 // PANEL
_LOWEST_BOUND = -3e38  # real bounds lie above it, and pairs that are done with get −inf


class Rows(NamedTuple):
    """`Factors` as one Numba type. `second` and `trust` have no rows if they are not used."""

    first: Floats
    second: Floats
    trust: Floats


class Plan(NamedTuple):
    """The order of a row's factors, and how they are grouped.

    Attributes:
        order: The attributes that count, with equal weights side by side.
        edges: Where each segment of factors starts, and the last one ends.
        weights: Each segment's weight.
        unit: The largest weight. Bounds are taken in units of it, which keeps them in float32.
    """

    order: Ints
    edges: Ints
    weights: Floats
    gated: bool
    unit: float
    stretch: float
    slack: float


def compiled(**options: Any) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            return cast(Function, numba.njit(cache=True, **settings)(function))
        except RuntimeError:  # no folder is writable, so compile in each process
            return cast(Function, numba.njit(**settings)(function))

    return decorate


@compiled()
def _load(rows: Rows, row: int, plan: Plan, qubits: Floats) -> None:
    """Fill (3, factors) with a row's √x, √(1 − x) and trust."""
    order = plan.order
    if len(rows.second):
        for k in range(len(order)):
            qubits[0, 2 * k] = rows.first[row, np.uint64(order[k])]
            qubits[0, 2 * k + 1] = rows.second[row, np.uint64(order[k])]
    else:
        for k in range(len(order)):
            qubits[0, k] = rows.first[row, np.uint64(order[k])]
    for f in range(qubits.shape[1]):
        membership = qubits[0, f]
        qubits[0, f] = math.sqrt(membership)
        qubits[1, f] = math.sqrt(1 - membership)
    if len(rows.trust):
        shift = 1 if len(rows.second) else 0
        for f in range(qubits.shape[1]):
            qubits[2, f] = rows.trust[row, np.uint64(order[f >> shift])]


@compiled(inline="always")
def _factor(own: Floats, other: Floats, f: np.uint64, gated: bool) -> float:
    inner = own[0, f] * other[0, f] + own[1, f] * other[1, f]
    trust = own[2, f] * other[2, f] if gated else 1.0
    return float((1 - trust) + trust * (inner * inner))


@compiled()
def _score(own: Floats, other: Floats, plan: Plan) -> float:
    """A pair's exact log score, with one logarithm for as many factors as a float can hold."""
    total, held, held_weight = 0.0, 1.0, plan.weights[0]
    for segment in range(len(plan.weights)):
        start, stop = np.uint64(plan.edges[segment]), np.uint64(plan.edges[segment + 1])
        weight = plan.weights[segment]
        if weight != held_weight or held < 1e-150:
            total += held_weight * math.log(held)
            held, held_weight = 1.0, weight
        product = _product(own, other, start, stop, plan.gated)
        if product > 1e-150:
            held *= product
            continue
        for f in range(start, stop):
            if _factor(own, other, np.uint64(f), plan.gated) == 0:
                return -math.inf
        for f in range(start, stop):
            total += weight * math.log(_factor(own, other, np.uint64(f), plan.gated))
    return min(total + float(held_weight) * math.log(held), 0.0)


@compiled()
def _product(own: Floats, other: Floats, start: np.uint64, stop: np.uint64, gated: bool) -> float:
    product = 1.0
    for f in range(start, stop):
        product = _times(product, _factor(own, other, np.uint64(f), gated))
    return product


@compiled(fastmath={"reassoc"})
def _times(a: float, b: float) -> float:
    """The only product that may be reordered, which vectorises a loop and leaves factors alone."""
    return a * b


@compiled()
def fill_scores(samples: Rows, references: Rows, plan: Plan, box: Ints, scores: Floats) -> None:
    """Score the samples box[0]:box[1] against the references box[2]:box[3]."""
    own, other = np.ones((box[1] - box[0], 3, plan.edges[-1])), np.ones((3, plan.edges[-1]))
    for i in range(len(own)):
        _load(samples, box[0] + i, plan, own[i])
    for j in range(box[2], box[3]):
        _load(references, j, plan, other)
        for i in range(len(own)):
            scores[box[0] + i, j] = _score(own[i], other, plan)


@compiled()
def pack_references(references: Rows, plan: Plan, start: int, stop: int, panels: Singles) -> None:
    """Fill the panels start:stop of (panels, factors, 2, PANEL)."""
    qubits = np.ones((3, plan.edges[-1]))
    for j in range(start * PANEL, stop * PANEL):
        _load(references, min(j, len(references.first) - 1), plan, qubits)
        _to_operands(qubits, plan.gated)
        panel, lane = j // PANEL, j % PANEL
        for f in range(qubits.shape[1]):
            panels[panel, f, 0, lane] = qubits[0, f] + (0 if plan.gated else MARGIN)
            panels[panel, f, 1, lane] = qubits[1, f]


@compiled()
def _to_operands(qubits: Floats, gated: bool) -> None:
    """Turn (c, s) into (C, S) or (P, Q)."""
    for f in range(qubits.shape[1]):
        c, s = qubits[0, f], qubits[1, f]
        if gated:
            root = math.sqrt(qubits[2, f])
            qubits[0, f], qubits[1, f] = root * c, root * s
        else:
            qubits[0, f], qubits[1, f] = (c + s) / 2, (c - s) / 2


@compiled()
def _pack_sample(own: Floats, plan: Plan, tile: Singles, lane: int) -> float:
    """Fill a lane of (factors, 1 or 2, TILE_ROWS); return the part of the log score left out."""
    offset = 0.0
    for segment in range(len(plan.weights)):
        product = 1.0
        for f in range(np.uint64(plan.edges[segment]), np.uint64(plan.edges[segment + 1])):
            c, s = own[0, f], own[1, f]
            if plan.gated:
                root = math.sqrt(own[2, f])
                tile[f, 0, lane], tile[f, 1, lane] = root * c, root * s
            else:
                tile[f, 0, lane] = (c - s) / (c + s)
                product *= c + s
        offset += 2 * plan.weights[segment] * math.log(product)
    return offset


@compiled()
def _bound_panel(
    tiles: Singles, rows: int, panels: Singles, panel: int, plan: Plan, bounds: Singles, at: int
) -> None:
    """Fill bounds[at], which is (BLOCK_ROWS, PANEL), for a block of samples and one panel."""
    factors, step = tiles.shape[1], tiles.shape[2] * TILE_ROWS
    for i in range(rows + -rows % TILE_ROWS):
        for lane in range(PANEL):
            bounds[at, i, lane] = 0
    for segment in range(len(plan.weights)):
        start = plan.edges[segment]
        length, weight = (
            plan.edges[segment + 1] - start,
            np.float32(plan.weights[segment] / plan.unit),
        )
        other = (panel * factors + start) * 2 * PANEL
        for tile in range((rows + TILE_ROWS - 1) // TILE_ROWS):
            own, out = (tile * factors + start) * step, (at * BLOCK_ROWS + tile * TILE_ROWS) * PANEL
            if plan.gated:
                add_gated_segment(tiles, own, panels, other, bounds, out, length, weight)
            else:
                add_plain_segment(tiles, own, panels, other, bounds, out, length, weight)


@compiled(inline="always")
def _least_bound(score: float, offset: float, plan: Plan) -> float:
    """The lowest bound that a pair with at least this score can have."""
    unit = plan.unit * math.log(2) * (1 if plan.gated else 2)
    return max(((score - offset) / unit - plan.slack) * plan.stretch, _LOWEST_BOUND)


@compiled(inline="always")
def _offer(indices: Ints, scores: Floats, row: int, index: int, score: float) -> None:
    """Insert into a row that is sorted by falling score and then by rising index."""
    place = scores.shape[1]
    while place and (
        score > scores[row, place - 1]
        or (score == scores[row, place - 1] and index < indices[row, place - 1])
    ):
        place -= 1
        if place + 1 < scores.shape[1]:
            indices[row, place + 1], scores[row, place + 1] = (
                indices[row, place],
                scores[row, place],
            )
        indices[row, place], scores[row, place] = index, score


@compiled()
def search(
    samples: Rows,
    references: Rows,
    panels: Singles,
    plan: Plan,
    box: Ints,
    indices: Ints,
    scores: Floats,
) -> None:
    """Find the best references in the panels box[2]:box[3] for the samples box[0]:box[1].

    `indices` and `scores` have a row for each of those samples, and start as (N, −inf).
    """
    factors, height = plan.edges[-1], min(BLOCK_ROWS, box[1] - box[0])
    own, other = np.ones((height, 3, factors)), np.ones((3, factors))
    tiles = np.zeros(
        (-(-height // TILE_ROWS), factors, 2 if plan.gated else 1, TILE_ROWS), np.float32
    )
    bounds = np.empty((min(CHUNK_PANELS, box[3] - box[2]), BLOCK_ROWS, PANEL), np.float32)
    peaks = np.empty((BLOCK_ROWS, CHUNK_PANELS + 1), np.float32)
    offsets, least = np.empty(BLOCK_ROWS), np.empty(BLOCK_ROWS)
    active = np.empty(BLOCK_ROWS, np.int64)
    for block in range(0, box[1] - box[0], BLOCK_ROWS):
        rows = min(BLOCK_ROWS, box[1] - box[0] - block)
        for i in range(rows):
            _load(samples, box[0] + block + i, plan, own[i])
            offsets[i] = _pack_sample(own[i], plan, tiles[i // TILE_ROWS], i % TILE_ROWS)
            least[i] = _LOWEST_BOUND
        for chunk in range(box[2], box[3], CHUNK_PANELS):
            width = min(CHUNK_PANELS, box[3] - chunk)
            for p in range(width):
                _bound_panel(tiles, rows, panels, chunk + p, plan, bounds, p)
                for lane in range(len(references.first) - (chunk + p) * PANEL, PANEL):
                    for i in range(rows):
                        bounds[p, i, lane] = -np.inf
                for i in range(rows):
                    peaks[i, p] = panel_peak(bounds, (p * BLOCK_ROWS + i) * PANEL)

            # The highest bounds go first, so that the bar is high before the rest are tried.
            for i in range(rows):
                for _ in range(scores.shape[1]):
                    p, peak = 0, peaks[i, 0]
                    for q in range(1, width):
                        if peaks[i, q] > peak:
                            p, peak = q, peaks[i, q]
                    if peak < least[i]:
                        break
                    lane = 0
                    while bounds[p, i, lane] != peak:
                        lane += 1
                    j = (chunk + p) * PANEL + lane
                    _load(references, j, plan, other)
                    _offer(indices, scores, block + i, j, _score(own[i], other, plan))
                    least[i] = _least_bound(scores[block + i, -1], offsets[i], plan)
                    bounds[p, i, lane] = -np.inf
                    peaks[i, p] = panel_peak(bounds, (p * BLOCK_ROWS + i) * PANEL)

            # The rest go reference by reference, so that each is loaded once for the block.
            for p in range(width):
                waiting = 0
                for i in range(rows):
                    active[waiting] = i
                    waiting += peaks[i, p] >= least[i]
                for lane in range(PANEL if waiting else 0):
                    j, is_loaded = (chunk + p) * PANEL + lane, False
                    for place in range(waiting):
                        i = active[place]
                        if bounds[p, i, lane] < least[i]:
                            continue
                        if not is_loaded:
                            _load(references, j, plan, other)
                            is_loaded = True
                        _offer(indices, scores, block + i, j, _score(own[i], other, plan))
                        least[i] = _least_bound(scores[block + i, -1], offsets[i], plan)
