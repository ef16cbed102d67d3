"""A stand-in for IBM's service, which runs jobs in the runtime's local mode."""

import qiskit_ibm_runtime
from qiskit_ibm_runtime import Sampler
from qiskit_ibm_runtime.fake_provider import FakeManilaV2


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
        assert name == "ibm_fez"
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


def install(monkeypatch):
    service = StandInService()
    monkeypatch.setattr(qiskit_ibm_runtime, "QiskitRuntimeService", lambda: service)
    monkeypatch.setattr(qiskit_ibm_runtime, "Sampler", lambda mode: service)
    return service
