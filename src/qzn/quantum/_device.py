"""Fitting circuits to a device: choosing its good qubits, and transpiling."""

import math
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import ParameterVector

from qzn._base.errors import InputError
from qzn.quantum._circuits import BITS, template
from qzn.quantum._experiment import Design

# A site is left out if its errors add up to more than both of these.
_GOOD_ERROR, _TIMES_THE_MEDIAN = 0.02, 3
_TRANSPILER_SEED = 1


def reports_errors(target: Any) -> bool:
    return any(_error(target, ("measure",), (qubit,)) for qubit in range(target.num_qubits or 0))


def good_sites(target: Any, design: Design) -> list[tuple[int, ...]]:
    """Qubits, or coupled pairs for `bell`, that do not overlap, with the lowest errors first."""
    errors: dict[tuple[int, ...], float] = {
        (qubit,): _error(target, ("measure",), (qubit,))
        + 4 * _error(target, ("sx", "u2"), (qubit,))
        for qubit in range(target.num_qubits)
    }
    if design.kind == "bell":
        coupling = target.build_coupling_map()
        edges = coupling.get_edges() if coupling else [(q, q + 1) for q in range(len(errors) - 1)]
        errors = {
            (a, b): errors[(a,)] + errors[(b,)] + _error(target, ("cz", "ecr", "cx"), (a, b))
            for a, b in edges
        }
    ranked = sorted(errors, key=lambda site: (errors[site], site))
    worst = max(_GOOD_ERROR, _TIMES_THE_MEDIAN * errors[ranked[len(ranked) // 2]]) if ranked else 0
    sites: list[tuple[int, ...]] = []
    taken: set[int] = set()
    for site in ranked:
        if errors[site] <= min(worst, 0.5) and taken.isdisjoint(site):
            sites.append(site)
            taken.update(site)
    return sites


def device_capacity(target: Any, whole: Design, name: str) -> int:
    if whole.qubits_a_test > (target.num_qubits or math.inf):
        raise InputError(
            f"The {whole.kind} circuit needs {whole.qubits_a_test:,} qubits, and {name} has "
            f"{target.num_qubits}. Use --circuit inversion, which can be split."
        )
    if whole.kind == "swap":
        return 1
    if not (sites := good_sites(target, whole)):
        raise InputError(f"{name} has no working qubits for the {whole.kind} circuit.")
    return len(sites)


def fitted(design: Design, target: Any) -> QuantumCircuit:
    """The template in the device's own gates, on its best qubits."""
    layout = None
    if design.kind != "swap" and reports_errors(target):
        sites = good_sites(target, design)[: design.tests]
        if len(sites) < design.tests:
            raise InputError(
                f"The run needs {design.tests} good sites, and the device now has {len(sites)}."
            )
        layout = [qubit for side in zip(*sites, strict=True) for qubit in side]
    level = 2 if design.kind == "swap" else 1
    return transpile(
        template(design),
        target=target,
        initial_layout=layout,
        optimization_level=level,
        seed_transpiler=_TRANSPILER_SEED,
    )


def measured_qubits(circuit: QuantumCircuit) -> list[int]:
    """The qubit behind each bit."""
    found = {
        circuit.find_bit(step.clbits[0]).index: circuit.find_bit(step.qubits[0]).index
        for step in circuit.data
        if step.name == "measure"
    }
    return [found[bit] for bit in range(len(found))]


def calibration(circuit: QuantumCircuit, target: Any) -> QuantumCircuit:
    """A circuit that turns the qubits that `circuit` measures by one angle, and measures them."""
    layout = measured_qubits(circuit)
    qubits, bits = QuantumRegister(len(layout)), ClassicalRegister(len(layout), BITS)
    plain = QuantumCircuit(qubits, bits, name="calibration")
    plain.ry(ParameterVector("turn", 1)[0], qubits)
    plain.measure(qubits, bits)
    return transpile(plain, target=target, initial_layout=layout, optimization_level=0)


def _error(target: Any, gates: tuple[str, ...], qubits: tuple[int, ...]) -> float:
    for gate in gates:
        if gate in target and (properties := target[gate].get(qubits)) is not None:
            return float(properties.error or 0)
    return 0.0
