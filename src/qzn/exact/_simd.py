"""The innermost loop: float32 upper bounds on log scores, a tile of pairs at a time.

It is written as LLVM vector code because Numba's loop vectoriser does not keep a tile in
registers. LLVM lowers it to whatever the processor has.

With c = √x and s = √(1 − x), and primes for the reference, a qubit's factor has two forms:

    plain   c·c′ + s·s′ = (c + s)·(P′ + t·Q′),  t = (c − s)/(c + s),  P′, Q′ = (c′ ± s′)/2
    gated   1 − g·g′·(1 − f) = 1 − (C·S′ − S·C′)²,  C, S = √g·c, √g·s

Neither has a pole, and every operand lies in [−1, 1]. Why the result is an upper bound, with
u = 2⁻²⁴:

1. Rounding the operands, the factor and the running product costs at most 6u (plain) or 11u
   (gated) a factor. MARGIN = 16u is added to each, to P′ or to the 1.
2. A factor is at most 1 + 27u, so a product that underflows cannot recover, and FLOOR stands in.
3. The logarithm of a segment's product is within LOG_ERROR of the truth, and is capped at 0.
4. So every term of the weighted sum is at most 0, and adding n of them errs by a relative
   (n + 4)·2u at most. `bound_slack` accounts for 3 and 4.
"""

from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from qzn._base.types import Floats


def _lanes() -> int:
    try:
        return 16 if binding.get_host_cpu_features().get("avx512f") else 8
    except RuntimeError:
        return 8


LANES = _lanes()
TILE_ROWS = 4
PANEL = 2 * LANES
"""A tile is TILE_ROWS samples by PANEL references."""

SEGMENT = 64
"""The most factors that are multiplied before a logarithm is taken."""

MARGIN = 2.0**-20
FLOOR = 2.0**-120
LOG2_POLYNOMIAL = (0.0001, 1.43726, -0.67296, 0.31549, -0.08002)
"""log₂(1 + x) on [0, 1), lowest power first."""
LOG_ERROR = 2e-4

_FLOAT, _INT, _INDEX = ir.FloatType(), ir.IntType(32), ir.IntType(64)
_FLOATS, _INTS = ir.VectorType(_FLOAT, LANES), ir.VectorType(_INT, LANES)


def bound_slack(segment_weights: Floats) -> tuple[float, float]:
    """(stretch, slack): the true sum of w·log₂ is at most (computed sum)/stretch + slack."""
    return 1 + (len(segment_weights) + 4) * 2.0**-22, LOG_ERROR * float(segment_weights.sum())


class _Vectors:
    """Vector arithmetic on flat float32 arrays, emitted through an IR builder."""

    def __init__(self, context: Any, builder: Any) -> None:
        self._context, self._builder = context, builder

    def pointer(self, array_type: Any, array: Any, offset: Any) -> Any:
        data = self._context.make_array(array_type)(self._context, self._builder, array).data
        return self._builder.gep(data, [offset])

    def load(self, pointer: Any, offset: int) -> Any:
        return self._builder.load(self._vector_at(pointer, offset), align=4, typ=_FLOATS)

    def store(self, vector: Any, pointer: Any, offset: int) -> None:
        self._builder.store(vector, self._vector_at(pointer, offset), align=4)

    def splat(self, scalar: Any) -> Any:
        one = self._builder.insert_element(_FLOATS(ir.Undefined), scalar, _INT(0))
        return self._builder.shuffle_vector(one, one, _INTS([0] * LANES))

    def load_splat(self, pointer: Any, offset: int) -> Any:
        return self.splat(self._builder.load(self._builder.gep(pointer, [_INDEX(offset)])))

    def multiply_add(self, a: Any, b: Any, c: Any) -> Any:
        product = self._builder.fmul(a, b, flags=["contract"])
        return self._builder.fadd(product, c, flags=["contract"])

    def pick(self, comparison: str, a: Any, b: Any) -> Any:
        return self._builder.select(self._builder.fcmp_ordered(comparison, a, b), a, b)

    def log2(self, vector: Any) -> Any:
        builder = self._builder
        bits = builder.bitcast(self.pick(">", vector, _constant(FLOOR)), _INTS)
        exponent = builder.sub(builder.lshr(bits, _INTS([23] * LANES)), _INTS([127] * LANES))
        mantissa = builder.or_(
            builder.and_(bits, _INTS([0x7FFFFF] * LANES)), _INTS([0x3F800000] * LANES)
        )
        x = builder.fsub(builder.bitcast(mantissa, _FLOATS), _constant(1))
        total = _constant(LOG2_POLYNOMIAL[-1])
        for coefficient in LOG2_POLYNOMIAL[-2::-1]:
            total = self.multiply_add(total, x, _constant(coefficient))
        return self.pick("<", builder.fadd(total, builder.sitofp(exponent, _FLOATS)), _constant(0))

    def _vector_at(self, pointer: Any, offset: int) -> Any:
        return self._builder.bitcast(
            self._builder.gep(pointer, [_INDEX(offset)]), _FLOATS.as_pointer()
        )


def _constant(number: float) -> Any:
    return _FLOATS([float(number)] * LANES)


def _tile_function(*, gated: bool) -> Any:
    """A function that adds weight × log₂ of a segment's product to a (TILE_ROWS, PANEL) tile.

    Its arrays are flat and each comes with an offset. Samples are laid out as
    (factors, 1 or 2, TILE_ROWS), and references as (factors, 2, PANEL).
    """
    row_operands = 2 if gated else 1
    places = [(row, half) for row in range(TILE_ROWS) for half in range(2)]

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vectors = _Vectors(context, builder)
        samples, references, tile = (
            vectors.pointer(signature.args[i], arguments[i], arguments[i + 1]) for i in (0, 2, 4)
        )
        factors, weight = arguments[6:]
        products = {place: cgutils.alloca_once_value(builder, _constant(1)) for place in places}
        with cgutils.for_range(builder, factors) as loop:
            own = builder.gep(samples, [builder.mul(loop.index, _INDEX(row_operands * TILE_ROWS))])
            other = builder.gep(references, [builder.mul(loop.index, _INDEX(2 * PANEL))])
            for (row, half), product in products.items():
                first, second = (vectors.load(other, i * PANEL + half * LANES) for i in (0, 1))
                if gated:
                    crossed = builder.fmul(vectors.load_splat(own, TILE_ROWS + row), first)
                    sine = vectors.multiply_add(
                        vectors.load_splat(own, row), second, builder.fneg(crossed)
                    )
                    factor = vectors.multiply_add(builder.fneg(sine), sine, _constant(1 + MARGIN))
                else:
                    factor = vectors.multiply_add(vectors.load_splat(own, row), second, first)
                builder.store(builder.fmul(builder.load(product), factor), product)
        for (row, half), product in products.items():
            offset = row * PANEL + half * LANES
            logarithm = vectors.log2(builder.load(product))
            total = vectors.multiply_add(
                vectors.splat(weight), logarithm, vectors.load(tile, offset)
            )
            vectors.store(total, tile, offset)

    def add_segment(
        _: Any,
        samples: Any,
        at_s: Any,
        references: Any,
        at_r: Any,
        tile: Any,
        at_t: Any,
        factors: Any,
        weight: Any,
    ) -> Any:
        index = types.int64
        return types.void(
            samples, index, references, index, tile, index, index, types.float32
        ), emit

    return intrinsic(add_segment)


add_plain_segment = _tile_function(gated=False)
add_gated_segment = _tile_function(gated=True)


def _panel_peak(_: Any, array: Any, offset: Any) -> Any:
    """The largest of the PANEL numbers from an offset."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = _Vectors(context, builder)
        pointer = vectors.pointer(signature.args[0], *arguments)
        peak = vectors.pick(">", vectors.load(pointer, 0), vectors.load(pointer, LANES))
        for step in range(LANES.bit_length() - 1):
            partners = _INTS([lane ^ (1 << step) for lane in range(LANES)])
            peak = vectors.pick(">", peak, builder.shuffle_vector(peak, peak, partners))
        return builder.extract_element(peak, _INT(0))

    return types.float32(array, types.int64), emit


panel_peak = intrinsic(_panel_peak)


def _rule_out_clashes(
    _: Any, poles: Any, at_p: Any, zeros: Any, ones: Any, bounds: Any, at_b: Any
) -> Any:
    """Set a sample's PANEL bounds to −inf where its pole bits oppose those of (2, PANEL) words."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vectors = _Vectors(context, builder)
        words, tile = (vectors.pointer(signature.args[i], *arguments[i : i + 2]) for i in (0, 4))
        own = [
            builder.bitcast(vectors.splat(builder.bitcast(word, _FLOAT)), _INTS)
            for word in arguments[2:4]
        ]
        for at in (0, LANES):
            other = [builder.bitcast(vectors.load(words, i * PANEL + at), _INTS) for i in (0, 1)]
            clashes = builder.or_(builder.and_(own[0], other[1]), builder.and_(own[1], other[0]))
            is_clear = builder.icmp_unsigned("==", clashes, _INTS([0] * LANES))
            kept = builder.select(is_clear, vectors.load(tile, at), _constant(float("-inf")))
            vectors.store(kept, tile, at)

    return types.void(poles, types.int64, types.uint32, types.uint32, bounds, types.int64), emit


rule_out_clashes = intrinsic(_rule_out_clashes)
