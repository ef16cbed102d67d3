"""`qzn inspect`."""

from typing import Annotated

from qzn.cli._options import Output, Reading, argument


def inspect(
    table: Annotated[str, argument("TABLE", "Any table; - is standard input.")],
    *,
    output: Output,
    reading: Reading,
) -> None:
    """Show how a table is understood, or convert it.

    JSON, CSV and --output give the whole table, with a value and a reliability column for each
    attribute.
    """
    output.check([table, *reading.files])
    output.write([reading.read(table)])
