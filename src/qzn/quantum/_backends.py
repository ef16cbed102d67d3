"""From the `backend` option to a runner."""

import re
from typing import Any

from qzn._base.errors import InputError, require
from qzn._base.text import check_choice, name_key, quote, suggestion
from qzn.quantum._runner import Runner, Sampled


def make_runner(backend: Any) -> Runner:
    """A runner for a name, a Qiskit backend or a V2 sampler."""
    if not isinstance(backend, str):
        return _object_runner(backend)
    kind, _, device = backend.partition(":")
    if kind == "fake" and device:
        return _object_runner(fake_device(device))
    if kind == "ibm" and device:
        return _ibm_runner(device)
    check_choice(backend, ("exact", "sampled", "aer", "fake:NAME", "ibm:NAME"), "backend")
    if backend == "sampled":
        return Sampled()
    from qzn.quantum._simulator import Simulator

    return Simulator("aer")


def fake_device(name: str) -> Any:
    provider = require("qiskit_ibm_runtime.fake_provider", extra="ibm")
    devices = {
        found[1].lower(): getattr(provider, found[0])
        for found in map(
            re.compile(r"Fake(?!Provider|Backend)(\w+?)(?:V2)?").fullmatch, dir(provider)
        )
        if found
    }
    key = name_key(name).removeprefix("fake_").removeprefix("ibm_")
    if key not in devices:
        raise InputError(
            f"There is no model of the device {quote(name)}.{suggestion(key, devices)} "
            f"There are: {', '.join(sorted(devices))}."
        )
    return devices[key]()


def _ibm_runner(name: str) -> Runner:
    from qzn.quantum._sampler import SamplerRunner

    runtime = require("qiskit_ibm_runtime", extra="ibm")
    # The service's own messages can quote credentials, so only their kind is passed on.
    try:
        service = runtime.QiskitRuntimeService()
    except Exception as error:
        raise InputError(
            f"Cannot open your saved IBM Quantum account ({type(error).__name__}). Save one with "
            "QiskitRuntimeService.save_account(channel='ibm_quantum_platform', token=...), "
            "and check the connection."
        ) from None
    full_name = name if name.startswith("ibm") else f"ibm_{name}"
    try:
        device = service.backend(full_name)
    except Exception as error:
        raise InputError(
            f"Your IBM Quantum account cannot reach {quote(full_name)} ({type(error).__name__}). "
            "QiskitRuntimeService().backends() lists the devices that it has."
        ) from None
    return SamplerRunner(runtime.Sampler(mode=device), device, service)


def _object_runner(given: Any) -> Runner:
    from qiskit.primitives import BackendSamplerV2, BaseSamplerV2
    from qiskit.providers import BackendV2

    from qzn.quantum._sampler import SamplerRunner
    from qzn.quantum._simulator import Simulator

    if isinstance(given, BaseSamplerV2):
        backend = getattr(given, "backend", None) or getattr(given, "_backend", None)
        backend = backend() if callable(backend) else backend
        return SamplerRunner(given, backend, _service_of(backend))
    if not isinstance(given, BackendV2):
        raise InputError(
            f"A backend is a name, a Qiskit backend or a V2 sampler, not a {type(given).__name__}."
        )
    if type(given).__module__.startswith("qiskit_ibm_runtime.fake_provider"):
        return Simulator(given.name.replace("fake_", "fake:"), given)
    if (service := _service_of(given)) is not None:
        return SamplerRunner(
            require("qiskit_ibm_runtime", extra="ibm").Sampler(mode=given), given, service
        )
    return SamplerRunner(BackendSamplerV2(backend=given), given)


def _service_of(backend: Any) -> Any:
    is_ibm = any(kind.__name__ == "IBMBackend" for kind in type(backend).__mro__)
    return backend.service if is_ibm else None
