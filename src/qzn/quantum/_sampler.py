"""Real devices, and any other Qiskit backend or V2 sampler."""

import copy
from typing import Any

import numpy as np
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit_aer.primitives import SamplerV2 as AerSampler

from qzn._base.errors import InputError
from qzn._base.types import Floats, Ints
from qzn.quantum._circuits import BITS, bindings, template
from qzn.quantum._counts import CALIBRATION_REPEATS, Counts
from qzn.quantum._device import calibration, device_capacity, fitted, reports_errors
from qzn.quantum._experiment import Design
from qzn.quantum._runner import Job, Runner

MOST_EXECUTIONS = 10_000_000
"""IBM's limit on circuits × shots in one job."""

_MOST_CIRCUITS = 300
_MOST_SIMULATED_QUBITS = 8
_MOST_NOISY_QUBITS, _MOST_STATE_VECTOR_QUBITS = 13, 28


class SamplerRunner(Runner):
    """Runs circuits through a V2 sampler.

    Args:
        backend: What the sampler runs on, if that is known.
        service: Where paid jobs can be looked up again; None if they run on this machine.
    """

    def __init__(self, sampler: Any, backend: Any = None, service: Any = None) -> None:
        self._sampler, self._service = sampler, service
        self._target = getattr(backend, "target", None)
        self.name = getattr(backend, "name", type(sampler).__name__)
        self.is_paid = service is not None
        options = getattr(backend, "options", None)
        self._is_noisy = getattr(options, "noise_model", None) is not None
        self._is_device = self._target is not None and reports_errors(self._target)
        self.calibrates = self._is_device or self._is_noisy
        self._is_local = not self.is_paid and (
            backend is None
            or type(backend).__module__.startswith(
                ("qiskit.", "qiskit_aer.", "qiskit_ibm_runtime.fake")
            )
        )
        self._is_mps = getattr(options, "method", "") == "matrix_product_state"

    def capacity(self, whole: Design) -> int:
        most = _MOST_NOISY_QUBITS if self.calibrates else _MOST_STATE_VECTOR_QUBITS
        if self._is_local and whole.qubits_a_test > most and (self.calibrates or not self._is_mps):
            raise InputError(
                f"This circuit entangles {whole.qubits_a_test:,} qubits, too many to simulate on "
                f"{self.name}. Use the inversion or bell circuit, or the backend 'aer'."
            )
        fits = (
            device_capacity(self._target, whole, self.name)
            if self._target and self._target.num_qubits
            else whole.tests
        )
        return (
            min(fits, max(_MOST_SIMULATED_QUBITS // whole.qubits_a_test, 1))
            if self._is_local
            else fits
        )

    def circuits_a_job(self, design: Design, shots: int) -> int:
        room = MOST_EXECUTIONS // shots - 2 * CALIBRATION_REPEATS * self.calibrates
        if room < 1:
            raise InputError(
                f"A job holds {MOST_EXECUTIONS:,} executions, calibration included, "
                f"so {shots:,} shots do not fit. Use fewer."
            )
        return min(room, _MOST_CIRCUITS)

    def prepare(self, design: Design, circuits: int) -> None:
        self.design = design
        self._circuit = fitted(design, self._target) if self._target else template(design)
        if self.calibrates:
            self._calibration = calibration(self._circuit, self._target)

    def submit(self, angles: Floats, shots: int, rng: np.random.Generator) -> Job:
        pubs = [_pub(self._circuit, angles)]
        if self.calibrates:
            pubs.append(_pub(self._calibration, np.repeat([0, np.pi], CALIBRATION_REPEATS)))
        if self.is_paid:
            job = self._sampler.run(pubs, shots=shots)
            return Job(lambda: self._counts(job.result()), job.job_id())
        return Job(
            lambda: self._counts(_seeded(self._sampler, rng).run(pubs, shots=shots).result())
        )

    def recover(self, job_id: str) -> Job:
        if not self.is_paid:
            return super().recover(job_id)
        return Job(lambda: self._counts(self._service.job(job_id).result()), job_id)

    def has_failed(self, job_id: str) -> bool:
        return self._service.job(job_id).status() in ("ERROR", "CANCELLED")

    def _counts(self, results: Any) -> Counts:
        tests = self._tally(results[0])
        if len(results) == 1:
            return Counts(tests)
        return Counts(tests, self._tally(results[1]).reshape(2, -1, *tests.shape[1:]).sum(axis=1))

    def _tally(self, result: Any) -> Ints:
        """Count from the bits themselves: twirling can change how many shots there were."""
        bits, data = self.design.bits, result.data[BITS]
        tallies = []
        for circuit in range(data.shape[0]):
            read = data[circuit].to_bool_array(order="little").reshape(-1, self.design.tests, bits)
            outcomes = read @ (1 << np.arange(bits))
            tallies.append([np.sum(outcomes == outcome, axis=0) for outcome in range(2**bits)])
        return np.array(tallies).transpose(0, 2, 1)


def _pub(circuit: Any, angles: Floats) -> tuple[Any, dict[Any, Floats]]:
    columns = bindings(circuit, angles)
    return circuit, {tuple(columns): np.stack(list(columns.values()), axis=1)}


def _seeded(sampler: Any, rng: np.random.Generator) -> Any:
    """A copy of a simulating sampler with this job's own random stream.

    With a fixed integer seed, every job, and in some samplers every circuit, repeats one stream.
    """
    seed = int(rng.integers(1 << 31))
    if type(sampler) is StatevectorSampler:
        return StatevectorSampler(seed=rng)
    own = copy.copy(sampler)
    if isinstance(sampler, AerSampler):
        own._seed = seed  # it has no setter
    elif isinstance(sampler, BackendSamplerV2) and "seed_simulator" in sampler.backend.options:
        own._options = copy.copy(sampler.options)
        own.options.seed_simulator = seed
    elif hasattr(getattr(sampler, "options", None), "simulator"):
        own.options = copy.deepcopy(sampler.options)
        own.options.simulator.seed_simulator = seed
    else:
        return sampler
    return own
