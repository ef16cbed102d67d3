"""The three circuits: their size on a Heron device, error under its noise, and right decisions."""

from importlib import resources

import numpy as np
from qiskit import transpile
from qiskit_ibm_runtime.fake_provider import FakeFez

import qzn
from benchmarks.measure import header, row, seconds

CIRCUITS = ("inversion", "bell", "swap")
SEEDS = range(10)


def rms_error(tables: list[qzn.ZTable], backend: object, circuit: str) -> str:
    exact, errors = qzn.similarity(*tables), []
    for seed in SEEDS:
        try:
            found = qzn.match(*tables, backend=backend, circuit=circuit, seed=seed)
        except qzn.InputError:
            return "too large to simulate"
        errors.append(
            np.sqrt(np.mean((found.scores - np.take_along_axis(exact, found.indices, 1)) ** 2))
        )
    return f"{np.mean(errors):.4f} (worst {max(errors):.4f})"


def on_the_papers_example() -> None:
    folder, device = resources.files("qzn.cli") / "example", FakeFez()
    tables = [qzn.read(folder / name) for name in ("patients.csv", "diagnoses.csv")]
    first = [qzn.ZTable(table.values[:, :1], table.reliabilities[:, :1]) for table in tables]
    header(
        "circuit",
        "qubits",
        "CZ gates",
        "RMS error, no noise",
        "under fez's noise",
        "the same, K = 1",
    )
    for name in CIRCUITS:
        circuit = qzn.circuit(*tables, sample="Alice", reference="Typhoid", circuit=name)
        gates = transpile(circuit, device, seed_transpiler=1).count_ops().get("cz", 0)
        runs = (tables, "sampled"), (tables, device), (first, device)
        row(name, circuit.num_qubits, gates, *(rms_error(*run, name) for run in runs))
    taken = seconds(lambda: qzn.match(*tables, backend="fake:fez"), 1)
    print(f"\nThe paper's example on fake:fez takes {taken:.1f} s.")


def right_decisions() -> None:
    """Ten references; each of 200 samples is one of them plus noise of σ = 0.2."""
    header("K", "typical best score", *(f"{name}, 100 / 10,000 shots" for name in CIRCUITS))
    for attributes in (4, 16, 64, 1000):
        rng = np.random.default_rng(attributes)
        halves = rng.random((2, 10, attributes))
        moved = halves[:, rng.integers(10, size=200)] + rng.normal(0, 0.2, (2, 200, attributes))
        tables = qzn.ZTable(*np.clip(moved, 0, 1)), qzn.ZTable(*halves)
        exact, cells = qzn.match(*tables), []
        for name in CIRCUITS:
            runs = (
                qzn.match(*tables, backend="sampled", circuit=name, shots=n, seed=1)
                for n in (100, 10_000)
            )
            cells.append(
                " / ".join(
                    f"{np.mean(run.indices[:, 0] == exact.indices[:, 0]):.0%}" for run in runs
                )
            )
        row(f"{attributes:,}", f"{np.median(exact.scores[:, 0]):.1g}", *cells)


if __name__ == "__main__":
    on_the_papers_example()
    right_decisions()
