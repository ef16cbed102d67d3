"""What every backend does: take angles and give counts. And `sampled`, the simplest of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qzn._base.errors import InputError
from qzn._base.types import Floats
from qzn.quantum._counts import Counts
from qzn.quantum._experiment import Design

_TESTS_A_JOB = 1 << 16


@dataclass(frozen=True)
class Job:
    """Submitted work. A job on this machine has no id, and runs when its result is asked for."""

    result: Callable[[], Counts]
    id: str | None = None


class Runner(ABC):
    """A backend.

    Attributes:
        calibrates: Whether each job also measures the read-out errors.
        is_paid: Whether jobs use time on a real device.
    """

    name: str
    calibrates = False
    is_paid = False

    def capacity(self, whole: Design) -> int:
        """How many tests fit side by side."""
        return whole.tests

    def circuits_a_job(self, design: Design, shots: int) -> int:
        return max(_TESTS_A_JOB // (design.tests * design.size), 1)

    def prepare(self, design: Design, circuits: int) -> None:
        """Build and transpile, once. Refuse work that cannot be done."""
        self.design = design

    @abstractmethod
    def submit(self, angles: Floats, shots: int, rng: np.random.Generator) -> Job:
        """Run one circuit for each (tests, 2, size) array of angles."""

    def recover(self, job_id: str) -> Job:
        raise InputError(f"The backend {self.name} cannot look up the job {job_id}.")

    def has_failed(self, job_id: str) -> bool:
        """Whether a job has ended for good without a result."""
        return False


class Sampled(Runner):
    """Draws from each circuit's exact outcome distribution."""

    name = "sampled"

    def submit(self, angles: Floats, shots: int, rng: np.random.Generator) -> Job:
        return Job(
            lambda: Counts(rng.multinomial(shots, outcome_probabilities(self.design, angles)))
        )


def outcome_probabilities(design: Design, angles: Floats) -> Floats:
    """The (circuits, tests, outcomes) distribution of a perfect device."""
    own, other = angles[:, :, 0] / 2, angles[:, :, 1] / 2
    fidelity = np.prod(np.cos(own - other) ** 2, axis=2)
    if design.kind == "inversion":
        return np.stack([fidelity, 1 - fidelity], axis=2)
    if design.kind == "swap":
        return np.stack([(1 + fidelity) / 2, (1 - fidelity) / 2], axis=2)
    mirrored = np.cos(own + other)[..., 0] ** 2
    return np.asarray(np.stack([fidelity, mirrored, 1 - mirrored, 1 - fidelity], axis=2) / 2)
