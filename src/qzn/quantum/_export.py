"""A circuit as a drawing or as OpenQASM."""

import io
from pathlib import Path

from qiskit import QuantumCircuit, qasm2, qasm3, transpile

from qzn._base.errors import InputError
from qzn._base.files import PathLike
from qzn._base.text import check_choice

FORMATS = {
    ".txt": "text",
    ".png": "png",
    ".svg": "svg",
    ".qasm": "qasm2",
    ".qasm2": "qasm2",
    ".qasm3": "qasm3",
}
_MOST_QUBITS_IN_A_PICTURE = 128


def format_of(path: PathLike) -> str:
    check_choice(Path(path).suffix.lower(), FORMATS, "file ending")
    return FORMATS[Path(path).suffix.lower()]


def export(circuit: QuantumCircuit, format: str) -> bytes:
    check_choice(format, dict.fromkeys(FORMATS.values()), "format")
    if format == "text":
        return f"{circuit.draw('text', fold=120, cregbundle=True)}\n".encode()
    if format == "qasm3":
        return str(qasm3.dumps(circuit)).encode()
    if format == "qasm2":
        # The standard qelib1.inc has no cswap, so it becomes cx, ccx, cx.
        return f"{qasm2.dumps(circuit.decompose('cswap'))}\n".encode()
    if circuit.num_qubits > _MOST_QUBITS_IN_A_PICTURE:
        raise InputError(
            f"A picture of {circuit.num_qubits:,} qubits would be unreadable; the limit is "
            f"{_MOST_QUBITS_IN_A_PICTURE}. Export OpenQASM instead."
        )
    from matplotlib.figure import Figure

    size = 0.55 * (circuit.depth() + circuit.num_clbits + 6), 0.5 * (circuit.num_qubits + 2)
    figure = Figure(figsize=size)
    circuit.draw("mpl", ax=figure.add_axes((0, 0, 1, 1)), fold=-1)
    picture = io.BytesIO()
    figure.savefig(picture, format=format, bbox_inches="tight")
    return picture.getvalue()


def two_qubit_gates(circuit: QuantumCircuit) -> int:
    """The CNOTs left once larger gates are broken down, before any routing on a device."""
    plain = transpile(circuit, basis_gates=["u", "cx"], optimization_level=0)
    return int(plain.count_ops().get("cx", 0))
