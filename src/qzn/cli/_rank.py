"""`qzn rank`."""

from typing import Annotated

from qzn.cli import _options as shared
from qzn.cli._command import Option, argument
from qzn.cli._options import Output, Reading
from qzn.decide import _rank


def rank(
    table: Annotated[
        str, argument("TABLE", "A row for each alternative and a column for each criterion.")
    ],
    *,
    method: Annotated[
        str,
        Option(
            "NAME",
            "qzn (the default): the weighted mean of value × reliability; topsis: "
            "Kang's conversion, then fuzzy TOPSIS.",
        ),
    ] = "qzn",
    cost: Annotated[
        list[str] | None, Option("NAME", "A criterion for which less is better. Repeatable.")
    ] = None,
    weights: shared.WeightOptions = None,
    ranges: shared.RangeOptions = None,
    output: Output,
    report: shared.Report = None,
    reading: Reading,
) -> None:
    """Rank alternatives, and show how far each weight can move."""
    output.check([table, *reading.files], report)
    ranking = _rank.rank(
        reading.read(table),
        method=method,
        cost=cost,
        weights=shared.parse_weights(weights),
        ranges=shared.parse_ranges(ranges),
    )
    output.show(ranking, report)
