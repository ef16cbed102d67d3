"""`qzn match`."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

from qzn._base.errors import InputError
from qzn.cli import _options as shared
from qzn.cli._command import Option, progress_bar, tell
from qzn.cli._options import Output, Reading, ReferenceReading
from qzn.decide._decisions import Match, join
from qzn.decide._match import MatchOptions, match_with
from qzn.decide._stream import MatchStream, match_parts
from qzn.output._terminal import MOST_MATRIX_COLUMNS
from qzn.tables._read import read_parts
from qzn.tables._table import ZTable


@dataclass(frozen=True)
class Computing:
    HEADING = "Computing"

    backend: Annotated[
        str,
        Option(
            "NAME",
            "exact (the default), sampled, aer, fake:NAME (a noisy model, "
            "such as fake:fez) or ibm:NAME.",
        ),
    ] = "exact"
    circuit: shared.Circuit = None
    shots: Annotated[int | None, Option("N", "Shots for each circuit. The default is 10,000.")] = (
        None
    )
    seed: Annotated[int | None, Option("N", "Makes simulated shots repeatable.")] = None
    run_file: Annotated[
        Path | None, Option("FILE", "Record job ids and counts here, and resume from it.")
    ] = None
    yes: Annotated[bool, Option("", "Submit to a real device without asking.")] = False
    threads: Annotated[
        int | None, Option("N", "Threads for large exact problems. The default is all cores.")
    ] = None
    scheduler: Annotated[str | None, Option("ADDRESS", "Compute on this Dask cluster.")] = None


def match(
    samples: shared.Samples,
    references: shared.References,
    *,
    method: Annotated[
        str, Option("NAME", f"{shared.METHOD_HELP}; all: side by side. The default is qzn.")
    ] = "qzn",
    top: shared.Top = None,
    min_score: shared.MinScore = None,
    weights: shared.WeightOptions = None,
    ranges: shared.RangeOptions = None,
    output: Output,
    report: shared.Report = None,
    computing: Computing,
    reading: Reading,
    reference_reading: ReferenceReading,
) -> None:
    """Find each sample's best reference.

    Choose --method qzn, the paper's, when reliability is itself a trait that sample and reference
    should share. Choose --method discounted when an unreliable reading should count for less.
    """
    inputs = [samples, references, *reading.files, reference_reading.reference_reliabilities]
    shared.check_outputs(inputs, computing.run_file)
    format = output.check([*inputs, computing.run_file], report)
    profiles = reference_reading.read(references, samples, reading)
    if top is None and format == "table" and not report and len(profiles) > MOST_MATRIX_COLUMNS:
        top = 2  # all that will be shown
    given = dict(vars(computing))
    scheduler = given.pop("scheduler")
    with ExitStack() as stack:
        options = MatchOptions(
            top=top,
            min_score=min_score,
            weights=shared.parse_weights(weights),
            ranges=shared.parse_ranges(ranges),
            **given,
        )
        streams = top is not None and options.is_exact and method != "all" and format != "html"
        # A bar would be torn by results that stream to the same terminal.
        is_quiet = streams and output.output is None and sys.stdout.isatty()
        options = replace(
            options, progress=None if is_quiet else stack.enter_context(progress_bar("Matching"))
        )
        if scheduler is not None:
            from qzn.decide._cluster import connect

            options = replace(options, client=stack.enter_context(connect(scheduler)))
        if streams:
            parts = _parts(samples, reading, profiles, method, options, explains=report is not None)
            _write_as_they_come(parts, output, report)
            tell(options.unused())
            return
        if scheduler is not None and top is None and Path(samples).is_dir():
            raise InputError("Partitioned samples need --top, so that their results can stream.")
        result = match_with(reading.read(samples), profiles, method, options)
    output.show(result, report)


def _parts(
    samples: str,
    reading: Reading,
    references: ZTable,
    method: str,
    options: MatchOptions,
    *,
    explains: bool,
) -> Iterator[Match]:
    if options.client is None:
        tables = read_parts(samples, reading.options, options.progress)
        return match_parts(_announced(tables), references, method, options)

    from qzn.decide._cluster import cluster_parts
    from qzn.tables._parquet import is_parquet

    source = samples if is_parquet(samples) else reading.read(samples)
    return cluster_parts(source, references, method, options, reading.options, explains=explains)


def _announced(tables: Iterable[ZTable]) -> Iterator[ZTable]:
    """Tell what the reader guessed before matching, since it may explain an error there."""
    for place, table in enumerate(tables):
        if not place:
            tell(table.notices)
        yield table


def _write_as_they_come(parts: Iterable[Match], output: Output, report: Path | None) -> None:
    stream, kept = MatchStream(parts), []

    def keeping() -> Iterator[Match]:
        for part in stream:
            if report:
                kept.append(part._detached(explains=True))
            yield part

    output.write(keeping())
    tell(stream.notices())
    if report:
        shared.write_report(
            Match(**vars(join(kept)) | {"notices": tuple(stream.notices())}), report
        )
