"""`qzn.match`, `qzn.similarity` and `qzn.circuit`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

import numpy as np

from qzn._base.checks import Seed
from qzn._base.errors import InputError, caution
from qzn._base.files import PathLike
from qzn._base.memory import check_memory
from qzn._base.text import check_choice, listing, position
from qzn._base.types import Floats, Progress
from qzn._methods import METHODS, Fidelity
from qzn.decide._comparison import Comparison
from qzn.decide._decisions import Match, finished
from qzn.decide._matcher import Matcher
from qzn.decide._problem import Degrees, Problem, UnsuitedMethodError
from qzn.exact._threads import thread_count
from qzn.quantum._experiment import CIRCUITS, Experiment
from qzn.tables._settings import Ranges, Weights
from qzn.tables._table import ZTable

if TYPE_CHECKING:
    from qiskit import QuantumCircuit


class MatchKeywords(TypedDict, total=False):
    """The keywords of `qzn.match`, which documents them."""

    top: int | None
    weights: Weights | None
    ranges: Ranges | None
    min_score: float | None
    threads: int | None
    backend: Any
    circuit: str | None
    shots: int | None
    seed: Seed
    run_file: PathLike | None
    yes: bool
    client: Any
    progress: Progress | None


@dataclass(frozen=True, kw_only=True)
class MatchOptions:
    top: int | None = None
    weights: Weights | None = None
    ranges: Ranges | None = None
    min_score: float | None = None
    threads: int | None = None
    backend: Any = "exact"
    circuit: str | None = None
    shots: int | None = None
    seed: Seed = None
    run_file: PathLike | None = None
    yes: bool = False
    client: Any = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        thread_count(self.threads)
        if self.circuit is not None:
            check_choice(self.circuit, CIRCUITS, "circuit")
        if self.client is not None and not self.is_exact:
            raise InputError("A Dask cluster computes exact scores: leave out --backend.")

    @property
    def is_exact(self) -> bool:
        return isinstance(self.backend, str) and self.backend == "exact"

    def matcher(self, samples: ZTable, references: ZTable, method: str) -> Matcher:
        problem = Problem(samples, references, method, self.weights, self.ranges)
        return Matcher(problem, self.top, self.min_score, self.threads)

    def unused(self) -> list[str]:
        given = [
            name for name in ("circuit", "shots", "run_file") if getattr(self, name) is not None
        ]
        if not (given and self.is_exact):
            return []
        flags = " and ".join(f"--{name.replace('_', '-')}" for name in given)
        return [
            caution(
                f"The exact backend runs no circuits, so it ignores {flags}. "
                "Give --backend to use shots."
            )
        ]


@overload
def match(  # type: ignore[overload-overlap]
    samples: ZTable, references: ZTable, *, method: Literal["all"], **options: Unpack[MatchKeywords]
) -> Comparison: ...
@overload
def match(
    samples: ZTable | PathLike,
    references: ZTable,
    *,
    method: str = ...,
    **options: Unpack[MatchKeywords],
) -> Match: ...
def match(
    samples: ZTable | PathLike,
    references: ZTable,
    *,
    method: str = "qzn",
    **options: Unpack[MatchKeywords],
) -> Match | Comparison:
    """Find each sample's best references. `similarity` gives the methods' formulas.

    Leaders within rounding of each other, 1e-12 of the log score, are a tie.

    >>> samples = ZTable([[0.9, 0.2]], [[0.8, 0.8]], names=["pump 1"])
    >>> references = ZTable([[0.1, 0.1], [0.8, 0.1]], names=["healthy", "worn"])
    >>> match(samples, references)
    <Match of 1 sample by qzn: 'pump 1': 'worn'>

    Args:
        samples: M rows. With `client`, also the path of a Parquet file or of a folder of them.
        references: N rows with the same attributes, in any order.
        method: "qzn", "discounted", "qfs" or "zn"; or "all", which gives a `Comparison`.
        top: How many references to keep for each sample; by default all. With it, the exact
            path never holds the M × N matrix.
        weights: Multipliers of the attributes' log terms: a list, or a mapping by name.
        ranges: (low, high) by attribute, or one pair for all, to map both tables to [0, 1].
        min_score: A best score below this is "no-match".
        threads: For large exact problems; by default QZN_THREADS, or all cores.
        backend: "exact", "sampled", "aer", "fake:NAME", "ibm:NAME", or a Qiskit backend or V2
            sampler.
        circuit: "inversion" (the default), "bell" or "swap".
        shots: For each circuit; by default 10,000.
        seed: Makes simulated shots repeatable.
        run_file: Where job ids and counts are recorded, and resumed from.
        yes: Submit to a real device without asking.
        client: A Dask client to compute on.
        progress: Called with the work done and the total, on a backend or a cluster.
    """
    return match_with(samples, references, method, MatchOptions(**options))


def match_with(
    samples: Any, references: ZTable, method: str, options: MatchOptions
) -> Match | Comparison:
    check_choice(method, [*METHODS, "all"], "method")
    if method == "all":
        return _compare(samples, references, options)
    return _match_one(samples, references, method, options)


def _match_one(samples: Any, references: ZTable, method: str, options: MatchOptions) -> Match:
    if options.client is not None:
        from qzn.decide._cluster import match_on_cluster

        return match_on_cluster(samples, references, method, options)
    matcher = options.matcher(samples, references, method)
    if options.is_exact:
        return finished(matcher.match(samples), options.unused())

    from qzn.quantum._run import DEFAULT_SHOTS, RunOptions, run

    check_memory(
        len(samples) * len(references) * 96,
        "The estimates of all pairs",
        "Use --backend exact with --top.",
    )
    degrees = matcher.problem.scale(samples)
    experiment = _experiment(
        matcher.problem, degrees, matcher.problem.degrees, options.circuit or CIRCUITS[0]
    )
    shots = DEFAULT_SHOTS if options.shots is None else options.shots
    estimates = run(
        experiment,
        RunOptions(
            options.backend, shots, options.seed, options.run_file, options.yes, options.progress
        ),
    )
    return finished(matcher.decide_estimated(samples, degrees, estimates))


def _compare(samples: ZTable, references: ZTable, options: MatchOptions) -> Comparison:
    matches, skipped = {}, {}
    for name, method in METHODS.items():
        own = options
        if not isinstance(method, Fidelity):
            own = replace(options, backend="exact", circuit=None, shots=None, run_file=None)
        elif options.run_file is not None:
            path = Path(options.run_file)
            own = replace(options, run_file=path.with_stem(f"{path.stem}-{name}"))
        try:
            matches[name] = _match_one(samples, references, name, own)
        except UnsuitedMethodError as error:
            skipped[name] = error
    if not matches:
        raise skipped["qzn"]
    notices = [notice for found in matches.values() for notice in found.notices]
    if skipped:
        notices.append(caution(f"Left out {', '.join(skipped)}. {next(iter(skipped.values()))}"))
    first = next(iter(matches.values()))
    return Comparison(
        method="all",
        settings=first.settings,
        inputs=first.inputs,
        notices=tuple(dict.fromkeys(notices)),
        matches=matches,
    )


def similarity(
    samples: ZTable,
    references: ZTable,
    *,
    method: str = "qzn",
    log: bool = False,
    weights: Weights | None = None,
    ranges: Ranges | None = None,
    threads: int | None = None,
) -> Floats:
    """The exact score of every sample against every reference.

    With a the values, b the reliabilities, primes for the reference, and
    f(x, y) = (√(xy) + √((1 − x)(1 − y)))², the products run over the attributes:

        qzn         ∏ f(a, a′)·f(b, b′)
        discounted  ∏ 1 − b·b′·(1 − f(a, a′))
        qfs         ∏ f(a, a′)
        zn          Pearson's r between a·b and a′·b′; NaN if either is constant

    >>> similarity(ZTable([[0.5]]), ZTable([[1.0], [0.5]])).round(12)
    array([[0.5, 1. ]])

    Args:
        log: Give natural logarithms, which do not underflow. The other options are `match`'s.

    Returns:
        Shape (M, N), in the references' order.
    """
    problem = Problem(samples, references, method, weights, ranges)
    is_logarithmic = problem.is_logarithmic
    if log and not is_logarithmic:
        raise InputError(
            f"The method {method} gives correlations, which can be negative and have no logarithm."
        )
    check_memory(
        len(samples) * len(references) * 8,
        f"{len(samples):,} × {len(references):,} scores",
        "Use qzn.match with top= (--top), which never holds them all.",
    )
    degrees = problem.scale(samples)
    problem.notices(samples)  # for its warnings
    if is_logarithmic and (empty := np.flatnonzero(~problem.has_evidence(degrees))).size:
        names = listing(samples.names[row] for row in empty)
        caution(f"A sample without evidence scores 1 against every reference: {names}.")
    keys = problem.scorer().keys(*degrees, thread_count(threads))
    return np.exp(keys, out=keys) if is_logarithmic and not log else keys


def circuit(
    samples: ZTable,
    references: ZTable,
    *,
    sample: str,
    reference: str,
    circuit: str = "inversion",
    method: str = "qzn",
    ranges: Ranges | None = None,
) -> "QuantumCircuit":
    """The Qiskit circuit that compares one sample with one reference, measurements included.

    Qubits follow the references' attributes, each value before its reliability.

    Args:
        sample: The sample's name.
        reference: The reference's name. The other options are `match`'s.
    """
    from qzn.quantum._circuits import build

    check_choice(circuit, CIRCUITS, "circuit")
    problem = Problem(samples, references, method, None, ranges)
    i, j = (
        position(sample, samples.names, "sample"),
        position(reference, references.names, "reference"),
    )
    (a, b), (c, d) = problem.scale(samples), problem.degrees
    experiment = _experiment(problem, (a[[i]], b[[i]]), (c[[j]], d[[j]]), circuit)
    return build(experiment.whole, experiment.batch(experiment.whole, 0, 1).angles.ravel().tolist())


def _experiment(problem: Problem, samples: Degrees, references: Degrees, kind: str) -> Experiment:
    method = problem.method
    if not isinstance(method, Fidelity):
        raise InputError(
            f"The method {problem.method_name} is classical and has no circuit. "
            "Use --backend exact, or another method."
        )
    return Experiment(
        method.factors(*samples),
        method.factors(*references),
        problem.weights,
        kind,
        discounts=method.discounts,
    )
