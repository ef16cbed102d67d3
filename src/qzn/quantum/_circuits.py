"""The three circuits, with their angles as parameters."""

from collections.abc import Sequence
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import ParameterVector

from qzn._base.types import Floats
from qzn.quantum._experiment import Design

BITS = "bits"


def template(design: Design) -> QuantumCircuit:
    """The circuit with one parameter for each entry of a flattened (tests, 2, size) array."""
    return build(design, ParameterVector("theta", design.tests * 2 * design.size))


def build(design: Design, angles: Sequence[Any]) -> QuantumCircuit:
    """Test i measures into the bits from i × design.bits."""
    size = design.size
    sides = [angles[start : start + size] for start in range(0, len(angles), size)]
    circuit = {"inversion": _inversion, "bell": _bell, "swap": _swap}[design.kind](
        design, sides[0::2], sides[1::2]
    )
    circuit.name = design.kind
    return circuit


def bindings(circuit: QuantumCircuit, angles: Floats) -> dict[Any, Floats]:
    """Each parameter's column of (circuits, ...) angles, by its index and not by sort order."""
    columns = angles.reshape(len(angles), -1)
    return {parameter: columns[:, parameter.index] for parameter in circuit.parameters}


def _inversion(design: Design, own: list[Any], other: list[Any]) -> QuantumCircuit:
    """Prepare the sample and undo the reference: a qubit reads 1 with probability 1 − f."""
    qubits, bits = QuantumRegister(design.tests, "overlap"), ClassicalRegister(design.tests, BITS)
    circuit = QuantumCircuit(qubits, bits)
    for qubit, (forward,), (back,) in zip(qubits, own, other, strict=True):
        circuit.ry(forward, qubit)
        circuit.ry(-back, qubit)
    circuit.measure(qubits, bits)
    return circuit


def _bell(design: Design, own: list[Any], other: list[Any]) -> QuantumCircuit:
    """Measure each pair in the Bell basis: it reads 11 with probability (1 − f) / 2."""
    sample, reference = (QuantumRegister(design.tests, name) for name in ("sample", "reference"))
    bits = ClassicalRegister(2 * design.tests, BITS)
    circuit = QuantumCircuit(sample, reference, bits)
    for register, side in ((sample, own), (reference, other)):
        for qubit, (angle,) in zip(register, side, strict=True):
            circuit.ry(angle, qubit)
    circuit.cx(sample, reference)
    circuit.h(sample)
    circuit.measure(sample, bits[0::2])
    circuit.measure(reference, bits[1::2])
    return circuit


def _swap(design: Design, own: list[Any], other: list[Any]) -> QuantumCircuit:
    """The paper's steps 3-1 to 3-5: the control reads 1 with probability (1 − F) / 2."""
    width = design.qubits_a_test // 2
    control, bits = QuantumRegister(design.tests, "control"), ClassicalRegister(design.tests, BITS)
    sample, reference = (
        QuantumRegister(design.tests * width, name) for name in ("sample", "reference")
    )
    circuit = QuantumCircuit(control, sample, reference, bits)
    for test in range(design.tests):
        left, right = (
            register[test * width : (test + 1) * width] for register in (sample, reference)
        )
        for qubits, angles in ((left, own[test]), (right, other[test])):
            _load(circuit, qubits, angles, combines=design.parts == 2)
        circuit.h(control[test])
        for pair in zip(left, right, strict=True):
            circuit.cswap(control[test], *pair)
        circuit.h(control[test])
    circuit.measure(control, bits)
    return circuit


def _load(
    circuit: QuantumCircuit, qubits: list[Any], angles: Sequence[Any], *, combines: bool
) -> None:
    inputs = [qubit for i, qubit in enumerate(qubits) if not combines or i % 3 < 2]
    for qubit, angle in zip(inputs, angles, strict=True):
        circuit.ry(angle, qubit)
    for start in range(0, len(qubits) if combines else 0, 3):
        circuit.x(qubits[start : start + 3])
        circuit.ccx(*qubits[start : start + 3])
