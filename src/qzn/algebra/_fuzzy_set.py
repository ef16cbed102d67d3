"""Quantum fuzzy sets (Definition 2.6 of the paper)."""

from collections.abc import Iterable
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from qzn._base.checks import Seed, unit_array
from qzn._base.errors import InputError
from qzn._base.frozen import Frozen
from qzn._base.types import Floats
from qzn.algebra._qmf import QMF, observe
from qzn.algebra._states import Amplitudes, check_state_size, complex_array, ket, qubit_amplitudes
from qzn.algebra._universe import alignment, make_universe

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_MOST_ELEMENTS_PRINTED = 4


class QuantumFuzzySet(Frozen):
    """A superposition of fuzzy sets: Σᵢ cᵢ ⊗ⱼ (√fᵢⱼ|0⟩ + √(1 − fᵢⱼ)|1⟩), with a qubit an element.

    Membership is on |0⟩, as everywhere in qzn. Definition 2.6 alone puts it on |1⟩; its vector is
    `state_vector()[::-1]`. The terms are not orthogonal, so the sum is normalised as a whole.

    >>> print(QuantumFuzzySet([[1, 1], [0, 0]], coefficients=[1, -1]))
    0.7071|00⟩ − 0.7071|11⟩

    Args:
        memberships: One fuzzy set, shape (elements,), or several, shape (terms, elements).
        coefficients: A complex number for each term. By default they are equal.
        universe: The elements' labels or quantum states. By default they are numbered.
    """

    memberships: Floats
    coefficients: Amplitudes
    universe: tuple[Any, ...]

    def __init__(
        self,
        memberships: ArrayLike,
        *,
        coefficients: ArrayLike | None = None,
        universe: Iterable[Any] | None = None,
    ) -> None:
        terms = np.atleast_2d(unit_array(memberships, "memberships"))
        self._set(memberships=terms, universe=make_universe(universe, terms.shape[1:]))
        given = np.ones(len(terms)) if coefficients is None else coefficients
        weights = complex_array(given, "coefficients")
        if weights.shape != (len(terms),):
            raise InputError(f"{len(terms)} fuzzy sets need as many coefficients.")
        norm = (weights.conj() @ _overlaps(terms, terms).prod(axis=2) @ weights).real
        if norm <= 1e-12 * np.sum(np.abs(weights) ** 2):
            raise InputError("The terms cancel each other, so their sum is not a state.")
        self._set(coefficients=weights / np.sqrt(norm))

    def measure(self, *, shots: int | None = None, seed: Seed = None) -> Floats:
        """Each element's membership, interference included: exact, or from `shots` measurements.

        With shots, each element is sampled on its own.
        """
        overlaps = _overlaps(self.memberships, self.memberships)
        padded = np.pad(overlaps, [(0, 0), (0, 0), (1, 1)], constant_values=1)
        before = np.cumprod(padded, axis=2)[:, :, :-2]
        after = np.cumprod(padded[:, :, ::-1], axis=2)[:, :, ::-1][:, :, 2:]
        on_zero = self.coefficients[:, None] * np.sqrt(self.memberships)
        exact = np.einsum("ae,be,abe->e", on_zero.conj(), on_zero, before * after).real
        return np.asarray(observe(np.clip(exact, 0, 1), shots, seed))

    def state_vector(self) -> Amplitudes:
        """The (2^elements,) amplitudes, with the first element's qubit on the left."""
        check_state_size(len(self.universe))
        state = np.zeros(2 ** len(self.universe), dtype=np.complex128)
        for coefficient, term in zip(self.coefficients, self.memberships, strict=True):
            state += coefficient * reduce(np.kron, qubit_amplitudes(term))
        return state

    def circuit(self) -> "QuantumCircuit":
        """A circuit that prepares the state in the register `membership`, a qubit an element."""
        if len(self.memberships) == 1:
            circuit = QMF(qubit_amplitudes(self.memberships[0]).T).circuit()
            circuit.global_phase += float(np.angle(self.coefficients[0]))
            return circuit
        state = self.state_vector()
        circuit = QMF(qubit_amplitudes(np.ones(len(self.universe))).T).circuit().copy_empty_like()
        circuit.prepare_state(state, circuit.qubits[::-1], normalize=True)
        return circuit

    def _inner(self, other: "QuantumFuzzySet") -> complex:
        order = alignment(self.universe, other.universe) or slice(None)
        gram = _overlaps(self.memberships, other.memberships[:, order]).prod(axis=2)
        return complex(self.coefficients.conj() @ gram @ other.coefficients)

    def __eq__(self, other: object) -> bool:
        """Whether both are one state, up to a global phase."""
        if not isinstance(other, QuantumFuzzySet):
            return NotImplemented
        return abs(self._inner(other)) ** 2 >= 1 - 1e-12

    def __repr__(self) -> str:
        return (
            f"QuantumFuzzySet({self.memberships.tolist()}, "
            f"coefficients={self.coefficients.tolist()}, universe={self.universe!r})"
        )

    def __str__(self) -> str:
        if len(self.universe) > _MOST_ELEMENTS_PRINTED:
            return f"[{len(self.memberships):,} fuzzy sets on {len(self.universe):,} qubits]"
        return ket(self.state_vector())

    def _repr_latex_(self) -> str:
        if len(self.universe) > _MOST_ELEMENTS_PRINTED:
            return rf"$\text{{{self}}}$"
        return f"${ket(self.state_vector(), latex=True)}$"


def _overlaps(first: Floats, second: Floats) -> Floats:
    """The inner products of qubits, shape (terms of first, terms of second, elements)."""
    return np.asarray(np.einsum("aeq,beq->abe", qubit_amplitudes(first), qubit_amplitudes(second)))
