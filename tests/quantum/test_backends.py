import numpy as np
import pytest
from qiskit.primitives import StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2
from qiskit_ibm_runtime import Sampler
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from support import DECISIONS, DIAGNOSES, EXACT, PATIENTS, noisy_copies, random_table

import qzn
from qzn import InputError, InputWarning, ZTable

pytestmark = pytest.mark.filterwarnings("ignore::qzn.InputWarning")
CIRCUITS = ["inversion", "bell", "swap"]


def errors(found, exact):
    return found.scores - np.take_along_axis(np.array(exact), found.indices, axis=1)


@pytest.mark.parametrize("circuit", CIRCUITS)
@pytest.mark.parametrize("method", ["qzn", "qfs", "discounted"])
def test_intervals_cover_the_exact_score(circuit, method, rng):
    for attributes, shots in ((2, 300), (4, 10_000), (100, 10_000)):
        if circuit == "swap" and attributes > 4:
            continue
        references = random_table(rng, 1, attributes)
        samples = noisy_copies(rng, references, [0] * 1500, 0.2)
        options = {"method": method, "circuit": circuit, "shots": shots}
        low, high = qzn.match(samples, references, backend="sampled", seed=1, **options).intervals.T
        exact = qzn.similarity(samples, references, method=method).T
        assert 0.93 <= np.mean((low <= exact) & (exact <= high)) <= 0.99


@pytest.mark.parametrize("circuit", CIRCUITS)
@pytest.mark.parametrize("method", ["qzn", "qfs", "discounted"])
def test_aer_runs_the_papers_example(circuit, method):
    options = {"method": method, "circuit": circuit, "shots": 10**9, "seed": 1}
    found = qzn.match(PATIENTS, DIAGNOSES, backend="aer", **options)
    assert found.best == DECISIONS[method]
    assert np.abs(errors(found, EXACT[method])).max() < 2e-4


def test_the_papers_circuit_on_97_qubits(rng):
    references = random_table(rng, 2, 16)
    sample = noisy_copies(rng, references, [1], 0.1)
    found = qzn.match(sample, references, backend="aer", circuit="swap", shots=10**8, seed=1)
    assert np.abs(errors(found, qzn.similarity(sample, references))).max() < 1e-3


def test_a_thousand_attributes_drown_the_swap_test_alone(rng):
    references = random_table(rng, 5, 1000)
    samples = noisy_copies(rng, references, [3, 0], 0.2)
    for circuit in ("inversion", "bell"):
        found = qzn.match(samples, references, backend="sampled", circuit=circuit, seed=1)
        assert (found.best, found.status) == (["4", "1"], ["decided"] * 2)
    with pytest.warns(InputWarning, match="too small for the shots"):
        found = qzn.match(samples, references, backend="sampled", circuit="swap", seed=1)
    assert found.status == ["undecided"] * 2


def test_a_count_of_zero_is_no_confident_zero():
    found = qzn.match(ZTable([[1]]), ZTable([[1e-9], [0]]), backend="sampled", shots=100, seed=1)
    assert found.status == ["undecided"]
    assert found.intervals[0, 0, 1] > 0.01


def test_fez_noise_is_corrected():
    found = qzn.match(PATIENTS, DIAGNOSES, backend="fake:fez", seed=7)
    assert (found.best, found.status) == (DECISIONS["qzn"], ["decided"] * 3)
    assert np.sqrt(np.mean(errors(found, EXACT["qzn"]) ** 2)) <= 0.007
    with pytest.raises(InputError, match="entangles 25 qubits"):
        qzn.match(PATIENTS, DIAGNOSES, backend="fake:fez", circuit="swap")


@pytest.mark.parametrize("circuit", ["inversion", "bell"])
def test_a_problem_wider_than_the_device_is_split(circuit):
    found = qzn.match(PATIENTS, DIAGNOSES, backend="fake:manila", circuit=circuit, seed=1)
    assert "12 " + circuit not in found.notices[-1]
    assert found.best == DECISIONS["qzn"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: "sampled",
        lambda: "aer",
        lambda: StatevectorSampler(seed=5),
        lambda: SamplerV2(seed=5),
        lambda: AerSimulator(seed_simulator=5),
        lambda: GenericBackendV2(4, seed=1),
        lambda: Sampler(mode=FakeManilaV2()),
    ],
    ids=[
        "sampled",
        "aer",
        "statevector",
        "aer sampler",
        "aer backend",
        "generic",
        "runtime local mode",
    ],
)
def test_any_backend_repeats_with_a_seed_and_gives_each_pair_its_own_noise(make, rng):
    reference = random_table(rng, 1, 6)
    samples = noisy_copies(rng, noisy_copies(rng, reference, [0], 0.15), [0] * 6, 0)
    first, again = (qzn.match(samples, reference, backend=make(), shots=2000, seed=3) for _ in "12")
    assert (first.scores == again.scores).all()
    assert len(np.unique(first.scores)) == 6
    assert 0.002 < first.scores.std() < 0.05
    assert abs(errors(first, qzn.similarity(samples, reference)).mean()) < 0.04


def test_weights_and_blanks_reach_the_estimates():
    samples = ZTable(
        PATIENTS.values * [1, np.nan, 1, 1], PATIENTS.reliabilities, attributes=PATIENTS.attributes
    )
    for circuit in CIRCUITS:
        for weights in (None, [2, 1, 0, 0.5]):
            found = qzn.match(
                samples, DIAGNOSES, backend="sampled", circuit=circuit, weights=weights, shots=10**9
            )
            assert (
                np.abs(errors(found, qzn.similarity(samples, DIAGNOSES, weights=weights))).max()
                < 1e-3
            )
