"""`qzn explain`."""

from typing import Annotated

from qzn.cli import _options as shared
from qzn.cli._command import Option
from qzn.cli._options import Output, Reading, ReferenceReading
from qzn.decide import _explain


def explain(
    samples: shared.Samples,
    references: shared.References,
    *,
    sample: shared.Sample,
    method: shared.Method = "qzn",
    weights: shared.WeightOptions = None,
    ranges: shared.RangeOptions = None,
    noise: Annotated[
        float, Option("X", "How far each degree may move in a trial. The default is 0.05.")
    ] = 0.05,
    trials: Annotated[
        int, Option("N", "How many times to move all inputs. The default is 1,000.")
    ] = 1000,
    seed: Annotated[int, Option("N", "For the trials.")] = 0,
    output: Output,
    reading: Reading,
    reference_reading: ReferenceReading,
) -> None:
    """Say why one sample got its decision, and how firm it is."""
    output.check([samples, references, *reading.files, reference_reading.reference_reliabilities])
    profiles = reference_reading.read(references, samples, reading)
    output.show(
        _explain.explain(
            reading.read(samples),
            profiles,
            sample=sample,
            method=method,
            weights=shared.parse_weights(weights),
            ranges=shared.parse_ranges(ranges),
            noise=noise,
            trials=trials,
            seed=seed,
        )
    )
