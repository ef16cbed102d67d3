"""A run: plan the jobs, ask before paying, submit, record, and estimate."""

import hashlib
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from qzn._base.checks import Seed, generator, whole_number
from qzn._base.errors import InputError
from qzn._base.files import PathLike
from qzn._base.spans import spans
from qzn._base.text import count
from qzn._base.types import Progress
from qzn.quantum._backends import make_runner
from qzn.quantum._counts import CALIBRATION_REPEATS, Counts
from qzn.quantum._estimates import Estimates, ends, log_sums
from qzn.quantum._experiment import Experiment
from qzn.quantum._run_file import RunFile
from qzn.quantum._runner import Job, Runner

T = TypeVar("T")

DEFAULT_SHOTS = 10_000
_MOST_SHOTS = 10**12


@dataclass(frozen=True)
class RunOptions:
    backend: Any
    shots: int
    seed: Seed
    run_file: PathLike | None
    yes: bool
    progress: Progress | None


def run(experiment: Experiment, options: RunOptions) -> Estimates:
    shots = whole_number(options.shots, "shots")
    if shots > _MOST_SHOTS:
        raise InputError(f"shots must be at most {_MOST_SHOTS:,}.")
    entropy = int(generator(options.seed).integers(1 << 63))
    runner = make_runner(options.backend)
    record = _open_record(experiment, runner, shots, options)
    design = experiment.design(record.plan["tests_a_circuit"])
    total, step = experiment.circuits(design), record.plan["circuits_a_job"]
    jobs = spans(total, step)
    unsent = [job for job in range(len(jobs)) if not (record.is_done(job) or record.job_id(job))]
    runner.design = design
    if unsent:
        runner.prepare(design, total)
        if runner.is_paid:
            circuits = sum(jobs[job][1] - jobs[job][0] for job in unsent)
            _confirm(_describe(runner, circuits, len(unsent), shots), record, options.yes)
        record.save()  # a file that cannot be written must fail before anything is paid for

    def submit(job: int) -> Job:
        angles = experiment.batch(design, *jobs[job]).angles
        return runner.submit(angles, shots, np.random.default_rng([entropy, job]))

    # All paid jobs go in first, so that they wait in the device's queue together.
    sent = {}
    for job in unsent if runner.is_paid else ():
        sent[job] = _remotely(partial(submit, job), f"submitting job {job + 1}", record)
        record.record_id(job, sent[job].id)

    sums = np.zeros((math.prod(experiment.shape), 3))
    for job, (start, stop) in enumerate(jobs):
        if options.progress:
            options.progress(start, total)
        if record.is_done(job):
            counts = record.counts(job, (stop - start, design.tests, 2**design.bits))
        else:
            counts = (
                _collect(runner, record, job, sent.get(job))
                if record.job_id(job)
                else submit(job).result()
            )
            record.record_counts(job, counts)
        batch = experiment.batch(design, start, stop)
        np.add.at(
            sums,
            batch.pairs,
            log_sums(design, batch, counts, reuse=experiment.circuits_a_pair(design)).T,
        )

    notices = [
        f"{_describe(runner, total, len(jobs), shots)}. "
        "The 95% intervals cover shot noise only, not the errors of a device."
    ]
    if resumed := len(jobs) - len(unsent):
        notices.append(f"Resumed from {record.path}, which held {count(resumed, 'job')}.")
    settings: dict[str, str | int] = {
        "backend": runner.name,
        "circuit": design.kind,
        "shots": shots,
    }
    if isinstance(options.seed, int):
        settings["seed"] = options.seed
    return Estimates(*ends(sums.T.reshape(3, *experiment.shape)), settings, notices)


def _open_record(
    experiment: Experiment, runner: Runner, shots: int, options: RunOptions
) -> RunFile:
    design = experiment.design(runner.capacity(experiment.whole))
    has_seed = isinstance(options.seed, int | np.integer) and not runner.is_paid
    identity = {
        "inputs": experiment.digest(),
        "backend": runner.name,
        "circuit": design.kind,
        "shots": shots,
        "seed": int(options.seed) if has_seed else None,  # type: ignore[arg-type]
    }
    path = options.run_file
    if path is None and runner.is_paid:
        path = f"qzn-run-{hashlib.sha256(repr(identity).encode()).hexdigest()[:10]}.json"
    plan = {"tests_a_circuit": design.tests, "circuits_a_job": runner.circuits_a_job(design, shots)}
    return RunFile(path, identity, plan)


def _describe(runner: Runner, circuits: int, jobs: int, shots: int) -> str:
    design = runner.design
    text = (
        f"{runner.name}: {count(circuits, f'{design.kind} circuit')} of "
        f"{count(design.tests * design.qubits_a_test, 'qubit')}"
    )
    if runner.calibrates:
        text += f" and {2 * CALIBRATION_REPEATS * jobs:,} to correct read-out"
    return f"{text}, {count(shots, 'shot')} each, in {count(jobs, 'job')}"


def _confirm(plan: str, record: RunFile, yes: bool) -> None:
    print(f"{plan}. This uses device time, and is recorded in {record.path}.", file=sys.stderr)
    if yes:
        return
    print("Submit? [y/N] ", end="", file=sys.stderr, flush=True)
    try:
        answer = input()
    except (EOFError, OSError):
        answer = ""
    if answer.strip().lower() not in ("y", "yes"):
        raise InputError("Nothing was submitted. Answer y, or give --yes to skip the question.")


def _collect(runner: Runner, record: RunFile, job: int, sent: Job | None) -> Counts:
    job_id = str(record.job_id(job))
    waiting = sent or runner.recover(job_id)
    try:
        return _remotely(waiting.result, f"waiting for the job {job_id}", record)
    except InputError:
        if not _remotely(partial(runner.has_failed, job_id), f"checking the job {job_id}", record):
            raise
    record.record_id(job, None)
    raise InputError(
        f"The job {job_id} failed or was cancelled on {runner.name}. "
        f"Run this again to submit it anew; the others are kept in {record.path}."
    )


def _remotely(call: Callable[[], T], doing: str, record: RunFile) -> T:
    try:
        return call()
    except Exception as error:
        # Only the error's kind is passed on, because its text could quote credentials.
        raise InputError(
            f"{type(error).__name__} while {doing}. Run this again to resume from {record.path}."
        ) from None
