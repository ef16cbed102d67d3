"""State vectors, in the paper's order: the first qubit is the leftmost digit of a ket."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qzn._base.errors import InputError
from qzn._base.types import Floats

Amplitudes = NDArray[np.complex128]

TOLERANCE = 1e-9
"""How far two probabilities may differ and still count as equal."""

NORM_TOLERANCE = 1e-6
"""How far a squared norm may lie from 1. What passes is then normalised exactly."""

_MOST_AMPLITUDES = 2**26  # 1 GiB


def rotation_angle(membership: Floats) -> Floats:
    """θ = 2·arccos √μ, for which RY(θ)|0⟩ = √μ|0⟩ + √(1 − μ)|1⟩."""
    return np.asarray(2 * np.arctan2(np.sqrt(1 - membership), np.sqrt(membership)))


def qubit_amplitudes(membership: Floats) -> Floats:
    """(√μ, √(1 − μ)) along a new last axis."""
    return np.asarray(np.sqrt(np.stack([membership, 1 - membership], axis=-1)))


def overlap(x: Floats, y: Floats) -> Floats:
    """f(x, y) = (√x·√y + √(1 − x)·√(1 − y))², the fidelity of two memberships' qubits."""
    inner = np.sqrt(x) * np.sqrt(y) + np.sqrt(1 - x) * np.sqrt(1 - y)
    return np.where(x == y, 1.0, np.minimum(inner * inner, 1))


def complex_array(data: ArrayLike, what: str) -> Amplitudes:
    try:
        array = np.array(data, dtype=np.complex128)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {what} must be numbers in a regular array: {error}.") from None
    if not np.isfinite(array).all():
        raise InputError(f"The {what} must be finite, with no NaN.")
    return array


def normalised(amplitudes: Amplitudes, what: str) -> Amplitudes:
    """States along the last axis, refused unless their norms are 1 already, within rounding."""
    norms = np.sum(np.abs(amplitudes) ** 2, axis=-1, keepdims=True)
    wrong = norms[np.abs(norms - 1) > NORM_TOLERANCE]
    if wrong.size:
        raise InputError(
            f"The {what} are not normalised: their squared magnitudes add up to "
            f"{wrong[0]:.7g}, not 1. A membership μ has the amplitudes (√μ, √(1 − μ))."
        )
    # Leaving rounding alone lets a repr evaluate back to the same bits.
    return np.where(np.abs(norms - 1) < 1e-15, amplitudes, amplitudes / np.sqrt(norms))


def check_state_size(qubits: int, *, states: int = 1) -> None:
    if qubits <= 64 and states * 2**qubits <= _MOST_AMPLITUDES:
        return
    size = f"{states * 2**qubits / 2**26:,.1f} GiB" if qubits <= 50 else f"2^{qubits + 4} bytes"
    raise InputError(
        f"The state vector of {qubits:,} qubits needs {size}, and the limit is 1 GiB. "
        "measure() and circuit() work without it."
    )


def ket(amplitudes: Amplitudes, *, latex: bool = False) -> str:
    """A state as a sum of kets, with phases as multiples of π.

    >>> ket(np.array([0.6, -0.8])), ket(np.array([0, 1j]))
    ('0.6|0⟩ − 0.8|1⟩', '1·e^(0.5πi)|1⟩')
    """
    width = int(math.log2(len(amplitudes)))
    text = ""
    for index in np.flatnonzero(amplitudes):
        turns = round(float(np.angle(amplitudes[index])) / math.pi % 2, 4) % 2
        sign = ("-" if latex else "−") if turns == 1 else "+"
        phase = rf"\,e^{{{turns:g}\pi i}}" if latex else f"·e^({turns:g}πi)"
        size = f"{abs(amplitudes[index]):.4g}"
        if latex and "e" in size:
            digits, exponent = size.split("e")
            size = rf"{digits}\cdot 10^{{{int(exponent)}}}"
        close = r"\rangle" if latex else "⟩"
        text += f" {sign} {size}{'' if turns in (0, 1) else phase}|{index:0{width}b}{close}"
    return text.removeprefix(" +").strip()
