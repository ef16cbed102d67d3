"""Options that several commands take."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

from qzn._base.errors import InputError
from qzn._base.files import check_output
from qzn._base.text import quote
from qzn._methods import METHODS
from qzn.cli._command import Option, argument, tell
from qzn.decide._result import Result
from qzn.output._formats import Writable
from qzn.output._write import choose_format, write_parts
from qzn.tables._cells import CellError
from qzn.tables._numbers import parse_number
from qzn.tables._options import LAYOUTS, ReadOptions
from qzn.tables._read import read_table
from qzn.tables._settings import Range, parse_range
from qzn.tables._table import ZTable

T = TypeVar("T")


METHOD_HELP = "; ".join(f"{name}: {method.summary}" for name, method in METHODS.items())

Samples = Annotated[str, argument("SAMPLES", "The table of cases to decide; - is standard input.")]
References = Annotated[str, argument("REFERENCES", "The table of profiles to match them to.")]
Method = Annotated[str, Option("NAME", f"{METHOD_HELP}. The default is qzn.")]
Sample = Annotated[str, Option("NAME", "The sample's name.")]
Format = Annotated[str | None, Option("table|json|csv", "How to print the result.")]
Top = Annotated[int | None, Option("K", "Keep only each sample's K best.")]
MinScore = Annotated[float | None, Option("X", "A best score below X is no-match.")]
Report = Annotated[Path | None, Option("FILE.html", "Also write a self-contained report.")]
Circuit = Annotated[
    str | None, Option("NAME", "inversion (the default), bell, or swap (the paper's).")
]
RangeOptions = Annotated[
    list[str] | None,
    Option(
        "[NAME=]LOW:HIGH",
        "Map an attribute's units to [0, 1]; without NAME, all. Repeatable.",
        "--range",
    ),
]
WeightOptions = Annotated[
    list[str] | None,
    Option(
        "NAME=W", "An attribute's weight. Repeatable; or list them all, as in 2,1,1.", "--weight"
    ),
]


@dataclass(frozen=True)
class Reading:
    """How to read the first table."""

    HEADING = "Reading a table"

    scale: Annotated[
        str | None, Option("5|7|FILE", "What words mean: a built-in scale, or a TOML file.")
    ] = None
    sheet: Annotated[list[str] | None, Option("NAME", "The sheet to read. Repeatable.")] = None
    reliabilities: Annotated[
        str | None, Option("FILE", "A second file, with the reliabilities.")
    ] = None
    layout: Annotated[str | None, Option("NAME", f"Overrides detection: {', '.join(LAYOUTS)}.")] = (
        None
    )
    header_row: Annotated[int | None, Option("N", "The header's row number.")] = None
    name_column: Annotated[
        str | None, Option("NAME", "The column that names the rows; '' for none.")
    ] = None
    ignore: Annotated[list[str] | None, Option("NAME", "A column to leave out. Repeatable.")] = None
    encoding: Annotated[str | None, Option("NAME", "The text encoding, such as cp1251.")] = None
    delimiter: Annotated[
        str | None, Option("CHAR", "What separates the cells, such as ';' or tab.")
    ] = None
    decimal: Annotated[
        str | None, Option("point|comma", "What marks decimals in the likes of 1,234.")
    ] = None

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(**vars(self))

    @property
    def files(self) -> list[str | None]:
        return [self.scale, self.reliabilities]

    def read(self, source: str) -> ZTable:
        return _told_of(read_table(source, self.options))


def _twin(metavar: str) -> Any:
    return Option(metavar, "")  # without help, it is not listed


@dataclass(frozen=True)
class ReferenceReading:
    """The same for the references, which share the samples' scale and locale."""

    HEADING = "Reading REFERENCES (the options above describe SAMPLES)"

    reference_sheet: Annotated[
        list[str] | None,
        Option("NAME", "Its sheet. Each option above but --scale has a twin like this one."),
    ] = None
    reference_reliabilities: Annotated[
        str | None, Option("FILE", "Its second file, with the reliabilities.")
    ] = None
    reference_layout: Annotated[str | None, _twin("NAME")] = None
    reference_header_row: Annotated[int | None, _twin("N")] = None
    reference_name_column: Annotated[str | None, _twin("NAME")] = None
    reference_ignore: Annotated[list[str] | None, _twin("NAME")] = None
    reference_encoding: Annotated[str | None, _twin("NAME")] = None
    reference_delimiter: Annotated[str | None, _twin("CHAR")] = None
    reference_decimal: Annotated[str | None, _twin("point|comma")] = None

    def read(self, source: str, samples: str, shared: Reading) -> ZTable:
        if source == samples == "-":
            raise InputError("Only one of the tables can come from standard input.")
        own = {name.removeprefix("reference_"): item for name, item in vars(self).items()}
        own |= {"scale": shared.scale, "decimal": self.reference_decimal or shared.decimal}
        options = ReadOptions(
            **own, prefix="--reference-", encoding_if_not_utf8=shared.options.encoding
        )
        return _told_of(read_table(source, options))


@dataclass(frozen=True)
class Output:
    format: Format = None
    output: Annotated[
        Path | None,
        Option("FILE", "Write it to a .csv, .tsv, .json, .xlsx, .parquet or .txt file instead."),
    ] = None

    def check(self, inputs: Iterable[str | Path | None], report: Path | None = None) -> str:
        """Refuse outputs that cannot be written before any work is done, and give the format."""
        check_outputs(inputs, self.output, report)
        if report is not None and report.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"A report is a web page, so its name ends in .html, unlike {report}.")
        return choose_format(self.output, self.format)

    def write(self, parts: Iterable[Writable]) -> None:
        write_parts(parts, self.output, choose_format(self.output, self.format))
        if self.output:
            tell([f"Wrote {self.output}."])

    def show(self, result: Result, report: Path | None = None) -> None:
        tell(result.notices)
        self.write([result])
        write_report(result, report)


def check_outputs(inputs: Iterable[str | Path | None], *outputs: Path | None) -> None:
    taken = [path for path in inputs if path is not None]
    for path in filter(None, outputs):
        check_output(path, taken)
        taken.append(path)


def write_report(result: Result, path: Path | None) -> None:
    if path is not None:
        write_parts([result], path, "html")
        tell([f"Wrote {path}."])


def parse_ranges(texts: list[str] | None) -> dict[str, Range] | None:
    return _by_name(texts, "--range", parse_range, default="*") if texts else None


def parse_weights(texts: list[str] | None) -> dict[str, float] | list[float] | None:
    if not texts:
        return None
    if not any("=" in text for text in texts):
        return [_weight(item) for text in texts for item in text.split(";" if ";" in text else ",")]
    return _by_name(texts, "--weight", _weight, default="")


def _weight(text: str) -> float:
    number = parse_number(text.strip(), "," if "," in text else ".")
    if number is None:
        raise InputError(
            f"{quote(text)} is not a number. Give --weight NAME=W once for each attribute."
        )
    return number


def _by_name(
    texts: list[str], flag: str, parse: Callable[[str], T], *, default: str
) -> dict[str, T]:
    found = {}
    for text in texts:
        name, _, item = text.rpartition("=")
        if (name := name.strip() or default) in found:
            raise InputError(f"{flag} is given twice for {quote(name)}.")
        try:
            found[name] = parse(item)
        except CellError as error:
            raise InputError(f"{flag}: {error}.") from None
    return found


def _told_of(table: ZTable) -> ZTable:
    tell(table.notices)
    return table
