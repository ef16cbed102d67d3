"""The run file: job ids and raw counts, saved as they come so that a run can resume."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from qzn._base.errors import InputError
from qzn._base.files import PathLike, read_versioned_json, write_whole
from qzn._version import __version__
from qzn.quantum._counts import Counts

FORMAT, VERSION = "qzn-run", 1


class RunFile:
    """The record of one run. Without a path it records nothing.

    Args:
        identity: What must be the same for a run to resume.
        plan: How the work is cut into jobs. A resumed run keeps its own, whatever the device's
            calibration suggests by then.
    """

    def __init__(
        self, path: PathLike | None, identity: dict[str, Any], plan: dict[str, int]
    ) -> None:
        self.path, self.plan = path, plan
        self._identity = identity
        self._jobs: dict[str, dict[str, Any]] = {}
        if path is not None and Path(path).exists():
            self._load(path)

    def job_id(self, job: int) -> str | None:
        return self._jobs.get(str(job), {}).get("id")

    def is_done(self, job: int) -> bool:
        return "counts" in self._jobs.get(str(job), {})

    def counts(self, job: int, shape: tuple[int, int, int]) -> Counts:
        record = self._jobs[str(job)]
        calibration = record.get("calibration")
        return Counts(
            self._checked(record["counts"], shape),
            None if calibration is None else self._checked(calibration, (2, *shape[1:])),
        )

    def record_id(self, job: int, job_id: str | None) -> None:
        self._jobs[str(job)] = {"id": job_id}
        self.save()

    def record_counts(self, job: int, counts: Counts) -> None:
        if self.path is not None:
            calibration = None if counts.calibration is None else counts.calibration.tolist()
            self._jobs[str(job)] = {
                "id": self.job_id(job),
                "counts": counts.tests.tolist(),
                "calibration": calibration,
            }
            self.save()

    def save(self) -> None:
        if self.path is None:
            return
        header = {"format": FORMAT, "version": VERSION, "qzn": __version__}
        document = header | {"run": self._identity, "plan": self.plan, "jobs": self._jobs}
        with write_whole(self.path) as stream:
            stream.write(json.dumps(document).encode() + b"\n")

    def _load(self, path: PathLike) -> None:
        document = read_versioned_json(path, FORMAT, VERSION, "run file")
        try:
            differing = [
                key for key, item in self._identity.items() if document["run"][key] != item
            ]
            self.plan = {key: int(document["plan"][key]) for key in self.plan}
            self._jobs = {str(int(job)): dict(record) for job, record in document["jobs"].items()}
        except (KeyError, TypeError, ValueError, AttributeError):
            raise self._damaged() from None
        if min(self.plan.values()) < 1:
            raise self._damaged()
        if differing:
            raise InputError(
                f"{path} records a run that differs from this one in: {', '.join(differing)}. "
                "Repeat that run exactly to resume it, or give another --run-file."
            )

    def _checked(self, data: Any, shape: tuple[int, ...]) -> np.ndarray:
        try:
            counts = np.array(data)
        except ValueError:
            raise self._damaged() from None
        if counts.shape != shape or counts.dtype.kind != "i" or counts.min() < 0:
            raise self._damaged()
        shots = counts.sum(axis=2)
        if shots.min() < 1 or np.ptp(shots, axis=1).any():
            raise self._damaged()
        return counts

    def _damaged(self) -> InputError:
        return InputError(
            f"The run file {self.path} is damaged. Restore it, or give another --run-file."
        )
