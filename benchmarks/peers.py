"""Other ways to find the best references. Slow ones run on a few pairs, and are scaled up."""

import faiss
import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterVector
from qiskit_machine_learning.kernels import FidelityStatevectorKernel
from sklearn.neighbors import NearestNeighbors

import qzn
from benchmarks.measure import header, match_seconds, row, seconds, uniform_halves, yardstick

SIZE = 10_000


def angles(values: np.ndarray, reliabilities: np.ndarray) -> np.ndarray:
    return 2 * np.arccos(np.sqrt(np.hstack([values, reliabilities])))


def plain_numpy(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    cosines, sines = np.cos(other / 2), np.sin(other / 2)
    rows = (cosines * np.cos(each / 2) + sines * np.sin(each / 2) for each in own)
    return np.array([np.prod(inner, axis=1) ** 2 for inner in rows])


def qiskit_kernel(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    circuit = QuantumCircuit(own.shape[1])
    for qubit, angle in enumerate(ParameterVector("x", own.shape[1])):
        circuit.ry(angle, qubit)
    return FidelityStatevectorKernel(feature_map=circuit).evaluate(own, other)


def compare(attributes: int) -> dict[str, float]:
    halves = uniform_halves(SIZE, SIZE, attributes)
    own, other = angles(*halves[:2]), angles(*halves[2:])
    singles = own.astype(np.float32), other.astype(np.float32)
    neighbours = NearestNeighbors(n_neighbors=2, algorithm="brute")
    times = {
        "yardstick": yardstick(SIZE, SIZE, attributes),
        "qzn": match_seconds(halves),
        "faiss, float32 (Euclidean)": seconds(lambda: faiss.knn(*singles, 2)),
        "scikit-learn (Euclidean)": seconds(lambda: neighbours.fit(other).kneighbors(own)),
        "plain NumPy, from 10⁶ pairs": seconds(lambda: plain_numpy(own[:100], other), 3) * 100,
    }
    if attributes <= 4:
        few = [qzn.ZTable(a[:4], b[:4]) for a, b in (halves[:2], halves[2:])]
        for peer in (plain_numpy, qiskit_kernel):
            np.testing.assert_allclose(peer(own[:4], other[:4]), qzn.similarity(*few), atol=1e-12)
        times["Qiskit ML's state-vector kernel, from 10⁶ pairs"] = (
            seconds(lambda: qiskit_kernel(own[:1000], other[:1000]), 1) * 100
        )
        times["the paper's circuit on Aer, from 16 pairs"] = (
            seconds(lambda: qzn.match(*few, backend="aer", circuit="swap"), 3) * SIZE**2 / 16
        )
    return times


if __name__ == "__main__":
    narrow, wide = compare(4), compare(64)
    header("10,000 × 10,000, in yardsticks", "K = 4", "K = 64")
    for name in list(narrow)[1:]:
        ratios = (
            times[name] / times["yardstick"] if name in times else None for times in (narrow, wide)
        )
        row(
            name,
            *(
                "-" if r is None else f"{r:,.2f}" if r < 10 else f"{float(f'{r:.2g}'):,.0f}"
                for r in ratios
            ),
        )
