"""Quantum Z-numbers (Definitions 3.1 and 3.2 of the paper)."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from qzn._base.checks import Seed, check_same_order, generator, unit_array
from qzn._base.errors import InputError
from qzn._base.frozen import Frozen
from qzn._base.types import Floats
from qzn.algebra._fuzzy import FuzzyNumber, ZNumber
from qzn.algebra._qmf import QMF, Included
from qzn.algebra._states import qubit_amplitudes
from qzn.algebra._universe import Universe, show

if TYPE_CHECKING:
    from qiskit import QuantumCircuit


class QZN(Frozen, Included):
    """A quantum Z-number: one quantum membership function for a value, one for its reliability.

    `~`, `&` and `|` act on both halves, and reduce to 1 − x, x·y and x + y − x·y. Each use of an
    operand is an independent copy, so `z & z` has the memberships squared.

    `<=` is inclusion, a partial order: no membership on the left exceeds its partner by more than
    1e-9. `==` is inclusion both ways, so it ignores phases, and QZNs have no hash.

    >>> z, w = QZN.from_z(0.25, 1), QZN((0.6, 0.8), (1j, 0))
    >>> print(z)
    ⟨0.5|0⟩ + 0.866|1⟩, 1|0⟩⟩
    >>> z <= w, round((z & w).measure()[0], 4)
    (True, 0.09)

    Args:
        value: A `QMF`, or its amplitudes (α, β): two numbers, or two arrays over a universe.
        reliability: The same.
        universe: The elements' labels or quantum states. By default they are numbered.
    """

    value: QMF
    reliability: QMF

    def __init__(
        self,
        value: QMF | ArrayLike,
        reliability: QMF | ArrayLike,
        *,
        universe: Iterable[Any] | None = None,
    ) -> None:
        if universe is not None and isinstance(value, QMF):
            raise InputError("A QMF has its universe already: leave out universe=.")
        value = value if isinstance(value, QMF) else QMF(value, universe=universe)
        if not isinstance(reliability, QMF):
            reliability = QMF(reliability, universe=value.universe)
        self._set(value=value, reliability=value._align(reliability))

    @classmethod
    def from_z(
        cls,
        value: ZNumber | FuzzyNumber | ArrayLike,
        reliability: FuzzyNumber | ArrayLike | None = None,
        *,
        universe: Iterable[Any] | None = None,
    ) -> "QZN":
        """Convert a classical Z-number: a membership μ becomes √μ|0⟩ + √(1 − μ)|1⟩.

        Args:
            value: Memberships in [0, 1], one for each element, or a whole `ZNumber`.
                A fuzzy number counts as its centroid.
            reliability: The same; one number serves every element.
            universe: The elements' labels or quantum states.
        """
        if isinstance(value, ZNumber) != (reliability is None):
            raise InputError("Give a value and a reliability, or one ZNumber.")
        check_same_order(value, reliability)
        halves = (
            (value.value, value.reliability) if isinstance(value, ZNumber) else (value, reliability)
        )
        values, reliabilities = (
            unit_array(half.centroid if isinstance(half, FuzzyNumber) else half, what)  # type: ignore[arg-type]
            for half, what in zip(halves, ("value", "reliability"), strict=True)
        )
        if values.ndim and reliabilities.ndim and values.shape != reliabilities.shape:
            raise InputError(
                f"{values.shape} values do not fit {reliabilities.shape} reliabilities."
            )
        values, reliabilities = np.broadcast_arrays(values, reliabilities)
        return cls(qubit_amplitudes(values).T, qubit_amplitudes(reliabilities).T, universe=universe)

    @property
    def universe(self) -> Universe:
        """The elements, or None for a single unnamed one. `z[element]` picks one."""
        return self.value.universe

    def measure(
        self, *, shots: int | None = None, seed: Seed = None
    ) -> tuple[float | Floats, float | Floats]:
        """The (value, reliability) memberships: exact, or estimated from `shots` measurements."""
        rng = None if shots is None else generator(seed)
        return (
            self.value.measure(shots=shots, seed=rng),
            self.reliability.measure(shots=shots, seed=rng),
        )

    def combine(self) -> QMF:
        """The paper's c-QZN: one state whose membership is value × reliability."""
        return self.value & self.reliability

    def circuit(self) -> "QuantumCircuit":
        """A circuit that prepares both halves.

        The registers `value` and `reliability` hold the results, a qubit for each element, and
        `metadata["result_qubits"]` gives their positions. Operands sit in `*_work` registers.
        """
        from qzn.algebra._circuit import build

        return build({"value": self.value._node, "reliability": self.reliability._node})

    def __invert__(self) -> "QZN":
        return QZN(~self.value, ~self.reliability)

    def __and__(self, other: "QZN") -> "QZN":
        if not isinstance(other, QZN):
            return NotImplemented
        return QZN(self.value & other.value, self.reliability & other.reliability)

    def __or__(self, other: "QZN") -> "QZN":
        if not isinstance(other, QZN):
            return NotImplemented
        return QZN(self.value | other.value, self.reliability | other.reliability)

    def __le__(self, other: "QZN") -> bool:
        if not isinstance(other, QZN):
            return NotImplemented
        return self.value <= other.value and self.reliability <= other.reliability

    def __getitem__(self, element: object) -> "QZN":
        return QZN(self.value[element], self.reliability[element])

    __iter__ = None

    def __repr__(self) -> str:
        return f"QZN({self.value!r}, {self.reliability!r})"

    def __str__(self) -> str:
        return self._show("⟨{}, {}⟩", latex=False)

    def _repr_latex_(self) -> str:
        return self._show(r"\left\langle {},\ {} \right\rangle", latex=True)

    def _show(self, frame: str, *, latex: bool) -> str:
        halves = self.value, self.reliability
        return show(
            self.universe,
            lambda index: frame.format(*(half._ket(index, latex=latex) for half in halves)),
            latex=latex,
        )
