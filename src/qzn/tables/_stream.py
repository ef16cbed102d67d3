"""Reading a large file in parts.

The general reader finds the layout in the first part. Arrow parses each later part that holds only
plain numbers and pairs, and any other part goes back to the general reader, so that results and
errors do not depend on the route.
"""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TextIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from qzn._base.types import Floats, Progress
from qzn.tables._assemble import assemble
from qzn.tables._body import continue_body, find_body
from qzn.tables._cells import CellParser
from qzn.tables._columns import ABSENT, find_columns
from qzn.tables._delimited import split_text
from qzn.tables._grid import Grid, Sheet, check_size
from qzn.tables._headers import SETTINGS, SUMMARIES
from qzn.tables._layout import Block, long_roles, wide_layouts
from qzn.tables._numbers import PLAIN_NUMBER
from qzn.tables._options import ReadOptions
from qzn.tables._records import arrow_order
from qzn.tables._scales import load_scale
from qzn.tables._settings import Settings
from qzn.tables._source import Source, arrow_grid, delimited_grid
from qzn.tables._table import Origin, ZTable

FIRST_CHARACTERS, PART_CHARACTERS = 1 << 17, 1 << 23
FIRST_CELLS, PART_CELLS = 1 << 14, 1 << 20
_LEAST_FIRST_ROWS = 12

_PAIR = rf"^\((?P<a>{PLAIN_NUMBER}), ?(?P<b>{PLAIN_NUMBER})\)$"
# Names that the general reader trims, unescapes, joins to the next cell or treats as settings.
_SPECIAL_NAME = (
    r"(?i)^$|^[\s\pZ\pC'\x22#(\[{<]|[\s\pZ\pC]$|[(（][^)）]*$|\x00|[\x{ff00}-\x{ffef}]"
    rf"|^({'|'.join([*SETTINGS, *SUMMARIES])})$"
)


def stream_parts(
    source: Source, options: ReadOptions, notices: list[str], progress: Progress | None
) -> Iterator[ZTable]:
    """The parts of a table, or nothing if its layout has to be read whole."""
    if options.layout in (None, "pairs", "columns"):
        parts = _parquet_parts if source.format == "parquet" else _text_parts
        yield from parts(source, options, notices, progress or (lambda done, total: None))


def _text_parts(
    source: Source, options: ReadOptions, notices: list[str], progress: Progress
) -> Iterator[ZTable]:
    with source.text(options) as stream:
        head = "".join(stream.readline(PART_CHARACTERS) for _ in range(_LEAST_FIRST_ROWS))
        head = _next_text(stream, FIRST_CHARACTERS, head.lstrip("\ufeff"))
        following = _next_text(stream, PART_CHARACTERS)
        if not following.strip():
            return
        grid = delimited_grid(head, source, options)
        reader = _PartReader(grid, source, options, notices)
        if reader.first is None:
            return
        yield reader.first
        rows_read = len(grid.rows)
        while text := following:
            following = _next_text(stream, PART_CHARACTERS)
            sheet = replace(grid.sheet, first_row=rows_read)
            is_last = not following.strip()
            part = reader.from_text(text, sheet, is_last=is_last)
            rows = len(part) if part else 0
            if part is None:
                more = split_text(text, grid.delimiter or ",", sheet)
                part, rows = reader.from_grid(more, is_last=is_last), len(more.rows)
            rows_read += rows
            if part:
                yield part
            progress(source.stream.tell(), source.size)


def _next_text(stream: TextIO, size: int, start: str = "") -> str:
    """About `size` characters, up to the end of a row."""
    pieces = [start, stream.read(size), stream.readline(PART_CHARACTERS)]
    quotes = sum(piece.count('"') for piece in pieces)
    while quotes % 2 and len(pieces) < 1000 and pieces[-1]:
        pieces.append(stream.readline(PART_CHARACTERS))
        quotes += pieces[-1].count('"')
    return "".join(pieces)


def _parquet_parts(
    source: Source, options: ReadOptions, notices: list[str], progress: Progress
) -> Iterator[ZTable]:
    with source.parquet() as file:
        width, total = len(file.schema_arrow), file.metadata.num_rows
        first_rows = max(FIRST_CELLS // max(width, 1), _LEAST_FIRST_ROWS)
        if total <= first_rows:
            return
        check_size(source.name, 1, width)
        sheet, order = Sheet(source.name, style="records"), arrow_order(file.schema_arrow)
        reader, rows_read = None, 0
        for batch in file.iter_batches(
            max(PART_CELLS // width, 256, first_rows), use_threads=False
        ):
            if reader is None:
                head, batch = batch[:first_rows], batch[first_rows:]
                reader = _PartReader(arrow_grid(head, sheet), source, options, notices)
                if reader.first is None:
                    return
                yield reader.first
                rows_read = len(head)
            own = replace(sheet, first_row=rows_read + 1)
            part = reader.from_arrow([batch[place] for place in order], own) if len(batch) else None
            if part is None:
                part = reader.from_grid(Grid(own, arrow_grid(batch, own).rows[1:]), is_last=False)
            rows_read += len(batch)
            if part:
                yield part
            progress(rows_read, total)


class _PartReader:
    """Reads parts under the header of the first. `first` is None if the layout forbids that."""

    def __init__(
        self, grid: Grid, source: Source, options: ReadOptions, notices: list[str]
    ) -> None:
        scale = load_scale(options.scale)
        self._body = find_body(grid, scale, options, notices, is_whole=False)
        self.first: ZTable | None = None
        if long_roles(self._body, scale, options):
            return
        self._columns = find_columns(self._body, scale, options, notices)
        if self._columns.experts != ABSENT:
            return
        self._parser = CellParser(scale, options)
        self._origin = Origin(source.name, hashes={source.name: source.sha256})
        self._width = len(grid.rows[self._body.rows[-1]])
        self.first = assemble(
            wide_layouts(self._body, self._columns), self._parser, self._origin, notices
        )
        self._rows_before = len(self._body.rows)
        self._has_reliabilities = self.first._origin.has_reliabilities

    def from_grid(self, grid: Grid, *, is_last: bool) -> ZTable | None:
        notices: list[str] = []
        body = continue_body(self._body, grid, self._parser.scale, notices, is_last=is_last)
        if not body.rows:
            return None
        layouts = wide_layouts(body, self._columns, rows_before=self._rows_before)
        self._rows_before += len(body.rows)
        return assemble(layouts, self._parser, self._origin, notices)

    def from_text(self, text: str, sheet: Sheet, *, is_last: bool) -> ZTable | None:
        delimiter, mark = self._body.grid.delimiter or ",", self._parser.decimal_mark
        if (
            not delimiter.isascii()
            or delimiter in (" ", mark)
            or (mark is None and delimiter == ";")
        ):
            return None
        numeric = {*self._columns.values, *self._columns.reliabilities}
        has_pairs = self._has_reliabilities and not self._columns.is_paired
        types = {
            str(c): pa.float64() if c in numeric and not has_pairs else pa.string()
            for c in range(self._width)
        }
        if text.count('"') % 2:
            return None
        try:
            table = pyarrow.csv.read_csv(
                io.BytesIO(text.encode()),
                pyarrow.csv.ReadOptions(
                    column_names=list(types), block_size=1 << 30, use_threads=False
                ),
                pyarrow.csv.ParseOptions(
                    delimiter, ignore_empty_lines=False, newlines_in_values=True
                ),
                pyarrow.csv.ConvertOptions(
                    column_types=types, null_values=["", "?", "NA", "-"], decimal_point=mark or "."
                ),
            )
        except pa.ArrowInvalid:
            return None
        part = self.from_arrow(table.columns, sheet)
        if part and is_last and np.isnan(part.values[-1]).any():  # it may be a note
            self._rows_before -= len(part)
            return None
        return part

    def from_arrow(self, arrays: list[Any], sheet: Sheet) -> ZTable | None:
        """The part, or None if anything in it needs the general reader."""
        columns, rows = self._columns, len(arrays[0])
        unheaded = (array for column, array in enumerate(arrays) if column not in self._body.header)
        if any(
            cell not in ("", None) for array in unheaded for cell in pc.unique(array).to_pylist()
        ):
            return None
        names = self._names(arrays[columns.names] if columns.names != ABSENT else None, rows)
        values, reliabilities = np.empty((2, len(columns.values), rows))
        for k, (column, partner) in enumerate(
            zip(columns.values, columns.reliabilities, strict=True)
        ):
            if partner == ABSENT and self._has_reliabilities and not _is_numeric(arrays[column]):
                halves = _pairs(arrays[column]) if self._parser.decimal_mark == "." else None
            else:
                halves = _numbers(arrays[column], None if partner == ABSENT else arrays[partner])
            if halves is None:
                return None
            values[k], reliabilities[k] = halves
        blank = np.isnan(values)
        if (
            names is None
            or np.isinf(values).any()
            or (reliabilities < 0).any()
            or (reliabilities > 1).any()
        ):
            return None
        if (np.isnan(reliabilities) & ~blank).any() or (
            columns.names == ABSENT and blank.all(axis=0).any()
        ):
            return None
        reliabilities[blank] = 0
        self._rows_before += rows
        block = Block.crossing(self._body.grid, range(rows), columns.values)
        return ZTable._of(
            np.ascontiguousarray(values.T),
            np.ascontiguousarray(reliabilities.T),
            attributes=tuple(columns.attributes),
            _names=names,
            _settings=Settings(costs=columns.costs),
            _origin=replace(self._origin, places=[(sheet, block.rows, block.columns)]),
        )

    def _names(self, array: Any, rows: int) -> tuple[str, ...] | None:
        if array is None:
            return tuple(map(str, range(self._rows_before + 1, self._rows_before + rows + 1)))
        if array.null_count or not (pa.types.is_integer(array.type) or _is_text(array)):
            return None
        texts = pc.cast(array, pa.string())
        return (
            None
            if pc.any(pc.match_substring_regex(texts, _SPECIAL_NAME)).as_py()
            else tuple(texts.to_pylist())
        )


def _is_numeric(array: Any) -> bool:
    return bool(
        pa.types.is_floating(array.type)
        or pa.types.is_integer(array.type)
        or pa.types.is_boolean(array.type)
    )


def _is_text(array: Any) -> bool:
    return bool(pa.types.is_string(array.type) or pa.types.is_large_string(array.type))


def _floats(array: Any) -> Floats:
    return np.asarray(pc.cast(array, pa.float64(), safe=False).to_numpy(zero_copy_only=False))


def _numbers(values: Any, reliabilities: Any) -> tuple[Floats, Floats | float] | None:
    if not _is_numeric(values) or not (reliabilities is None or _is_numeric(reliabilities)):
        return None
    return _floats(values), 1.0 if reliabilities is None else _floats(reliabilities)


def _pairs(texts: Any) -> tuple[Floats, Floats | float] | None:
    if not _is_text(texts):
        return None
    found = pc.extract_regex(texts, _PAIR)
    if found.null_count != (pc.sum(pc.equal(pc.fill_null(texts, ""), "")).as_py() or 0):
        return None
    return _floats(pc.struct_field(found, "a")), _floats(pc.struct_field(found, "b"))
