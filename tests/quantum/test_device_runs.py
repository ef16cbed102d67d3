"""The paid path, with a stand-in for IBM's service that runs jobs in the runtime's local mode."""

import json
from pathlib import Path

import pytest
import qiskit_ibm_runtime
from qiskit_ibm_runtime import Sampler
from qiskit_ibm_runtime.fake_provider import FakeManilaV2
from support import DECISIONS

TOKEN = "secret-token-123"
RUN = "match patients.csv diagnoses.csv --backend ibm:manila --shots 1000 --format json".split()  # noqa: SIM905


class StandInJob:
    def __init__(self, service, job):
        self.service, self.job, self.state = service, job, "DONE"

    def job_id(self):
        return self.job.job_id()

    def status(self):
        return self.state

    def result(self):
        self.service.waits += 1
        if self.service.waits == self.service.fails_at:
            self.state = self.service.state_after_failure
            raise self.service.failure
        return self.job.result()


class StandInService:
    fails_at, failure, state_after_failure = 0, None, "DONE"

    def __init__(self):
        self.jobs, self.waits, self.device = {}, 0, FakeManilaV2()

    def backend(self, name):
        assert name == "ibm_manila"
        return self.device

    def job(self, job_id):
        return self.jobs[job_id]

    def run(self, pubs, shots):
        for circuit, _ in pubs:
            for step in circuit.data:
                qubits = tuple(circuit.find_bit(qubit).index for qubit in step.qubits)
                assert self.device.target.instruction_supported(step.name, qubits)
        # Twirling can round the shots up.
        job = StandInJob(self, Sampler(mode=self.device).run(pubs, shots=shots + 24))
        self.jobs[job.job_id()] = job
        return job


@pytest.fixture
def service(monkeypatch):
    stand_in = StandInService()
    monkeypatch.setattr(qiskit_ibm_runtime, "QiskitRuntimeService", lambda: stand_in)
    monkeypatch.setattr(qiskit_ibm_runtime, "Sampler", lambda mode: stand_in)
    monkeypatch.setattr("qzn.quantum._sampler.MOST_EXECUTIONS", 20_000)
    return stand_in


def test_nothing_is_submitted_without_a_yes(cli, service):
    for answer in ("n\n", ""):
        asked = cli(*RUN, input=answer, code=2).stderr
        assert "24 inversion circuits" in asked
        assert "1,000 shots each, in 2 jobs" in asked
    assert not service.jobs


@pytest.mark.parametrize(
    ("failure", "state", "code", "paid"),
    [
        (KeyboardInterrupt(), "DONE", 130, 2),
        (OSError(TOKEN), "DONE", 2, 2),
        (OSError(TOKEN), "ERROR", 2, 3),
    ],
)
def test_an_interrupted_run_resumes_without_paying_twice(cli, service, failure, state, code, paid):
    service.fails_at, service.failure, service.state_after_failure = 2, failure, state
    stopped = cli(*RUN, input="y\n", code=code)
    (record,) = Path().glob("qzn-run-*.json")
    assert TOKEN not in stopped.output + record.read_text()
    resumed = json.loads(cli(*RUN, "--yes").stdout)
    assert [each["best"] for each in resumed["decisions"]] == DECISIONS["qzn"]
    assert len(service.jobs) == paid
    assert json.loads(cli(*RUN).stdout) == resumed
    assert sum(json.loads(record.read_text())["jobs"]["0"]["counts"][0][0]) == 1024


def test_a_run_file_refuses_other_inputs_and_damage(cli):
    options = "--backend", "sampled", "--run-file", "run.json"
    cli("match", "patients.csv", "diagnoses.csv", *options)
    kept = Path("run.json").read_text()
    assert "inputs" in cli("match", "diagnoses.csv", "patients.csv", *options, code=2).stderr
    assert Path("run.json").read_text() == kept
    for text, message in (
        (kept[:200], "damaged"),
        (kept.replace('"version": 1', '"version": 2'), "Upgrade qzn"),
        (kept.replace("[[[", "[[[-"), "damaged"),
    ):
        Path("run.json").write_text(text)
        assert message in cli("match", "patients.csv", "diagnoses.csv", *options, code=2).stderr
