"""Decide under a device's noise model, and export a circuit. The data is made up.

It needs the `ibm` extra, and no account.
"""

from pathlib import Path

from qiskit import qasm3

import qzn

attributes = ["latency", "packet loss", "logins"]
alerts = qzn.ZTable(
    [[0.85, 0.7, 0.2], [0.3, 0.1, 0.9]],
    [[0.9, 0.6, 0.9], [0.7, 0.9, 0.95]],
    names=["night", "noon"],
    attributes=attributes,
)
causes = qzn.ZTable(
    [[0.9, 0.8, 0.1], [0.2, 0.1, 0.95], [0.1, 0.05, 0.1]],
    [[0.8] * 3] * 3,
    names=["flood", "password guessing", "nothing"],
    attributes=attributes,
)

exact = qzn.match(alerts, causes)
for circuit in ("inversion", "bell"):
    noisy = qzn.match(alerts, causes, backend="fake:fez", circuit=circuit, seed=1)
    for row, alert in enumerate(noisy.samples):
        low, high = noisy.intervals[row, 0]
        print(
            f"{circuit}, {alert}: {noisy.best[row]} ({noisy.status[row]}), "
            f"{low:.3f} to {high:.3f}, exactly {exact.scores[row, 0]:.3f}"
        )

pair = qzn.circuit(alerts, causes, sample="night", reference="flood", circuit="bell")
Path("night-flood.qasm3").write_text(qasm3.dumps(pair))
