"""`qzn.read`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from qzn._base.errors import InputError
from qzn._base.types import Progress
from qzn.tables._assemble import assemble
from qzn.tables._cells import CellParser
from qzn.tables._grid import Grid
from qzn.tables._opinions import Opinions
from qzn.tables._options import ReadKeywords, ReadOptions
from qzn.tables._scales import load_scale
from qzn.tables._settings import Settings
from qzn.tables._sheets import join_halves, sheet_layouts
from qzn.tables._source import is_dataframe, load_grids, open_source, source_grids
from qzn.tables._table import Origin, ZTable

SMALL_FILE_BYTES = 1 << 20
MOST_CELLS_HELD = 500_000_000


def read(source: Any, **options: Unpack[ReadKeywords]) -> ZTable:
    """Read a table from CSV, TSV, xlsx, xls, ods, JSON or Parquet, detecting its layout.

    A guess that could change a result raises an `InputWarning`. The table's `notices` hold
    those and everything else worth knowing. Messages spell the options as the command line does.

    Args:
        source: A path, an open file, or "-" for standard input.
        reliabilities: A second file, with the reliabilities of the values in the first.
        sheet: The name of the sheet to read, or several names.
        layout: "pairs" (a cell an assessment), "columns" (values and reliabilities side by side),
            "long" (a row an assessment), "transposed" (a row an attribute), "sheets" (values, then
            reliabilities) or "experts" (a sheet each).
        header_row: The header's row number, from 1.
        name_column: The header of the column that names the rows, or "" if there is none.
        ignore: Headers of columns to leave out.
        scale: What words mean: 5 (the default), 7, a TOML file, or a mapping shaped like one.
        encoding: Such as "cp1251". A byte-order mark overrides it.
        delimiter: One character, or "tab".
        decimal: "point" or "comma": what marks decimals in a number such as 1,234.

    Raises:
        InputError: Naming the file, the cell, the cause and the mend.
    """
    return read_table(source, ReadOptions(**options))


def read_table(given: Any, options: ReadOptions) -> ZTable:
    parts, cells = [], 0
    for part in read_parts(given, options):
        parts.append(part)
        if (cells := cells + part.values.size) > MOST_CELLS_HELD:
            raise InputError(
                f"{part._origin.file} has more than {MOST_CELLS_HELD:,} cells, the limit for a "
                "table held in memory. Samples of any number stream with qzn match --top."
            )
    return parts[0] if len(parts) == 1 else _joined(parts)


def read_parts(
    given: Any, options: ReadOptions, progress: Progress | None = None
) -> Iterator[ZTable]:
    """A table in parts of bounded size if it is large and has a row for each sample, else whole."""
    notices: list[str] = []
    if is_dataframe(given):
        yield _whole(*load_grids(given, options, notices), options, notices)
        return
    with open_source(given, options, notices) as source:
        is_large = source.size > SMALL_FILE_BYTES or source.format == "parquet"
        if is_large and source.format in ("delimited", "parquet") and options.reliabilities is None:
            from qzn.tables._stream import stream_parts

            parts = stream_parts(source, options, list(notices), progress)
            if (first := next(parts, None)) is not None:
                yield first
                yield from parts
                return
        grids = source_grids(source, options, notices)
    yield _whole(grids, {source.name: source.sha256}, options, notices)


def _whole(
    grids: list[Grid], hashes: dict[str, str], options: ReadOptions, notices: list[str]
) -> ZTable:
    scale = load_scale(options.scale)
    layouts = sheet_layouts(grids, scale, options, notices)
    if options.reliabilities is not None:
        other = replace(options, sheet=None)
        more_grids, more_hashes = load_grids(options.reliabilities, other, notices)
        layouts = join_halves(
            layouts, sheet_layouts(more_grids, scale, other, notices), "two files"
        )
        hashes = hashes | more_hashes
    return assemble(
        layouts, CellParser(scale, options), Origin(grids[0].sheet.file, hashes=hashes), notices
    )


def _joined(parts: list[ZTable]) -> ZTable:
    first = parts[0]
    places = [part._origin.places[0] for part in parts]
    sheet = places[0][0]
    rows = np.concatenate(
        [own_rows[:, 0] + own.first_row - sheet.first_row for own, own_rows, _ in places]
    )
    detailed = None
    if scale := next((part._detailed.scale for part in parts if part._detailed), None):
        each = [part._opinions for part in parts]
        detailed = Opinions(
            np.concatenate(
                [np.broadcast_to(own.corners, (*own.kinds.shape, 4)) for own in each], axis=1
            ),
            np.concatenate([own.reliabilities for own in each], axis=1),
            np.concatenate([own.kinds for own in each], axis=1),
            scale,
        )
    settings = {}
    for name in ("weights", "costs", "ranges"):
        said = [getattr(part._settings, name) for part in parts]
        settings[name] = {attribute: item for own in said for attribute, item in own.items()}
        if any(own.items() - settings[name].items() for own in said):
            raise InputError(f"{sheet} has two rows for one of weight, direction and range.")
    return ZTable._of(
        np.concatenate([part.values for part in parts]),
        np.concatenate([part.reliabilities for part in parts]),
        attributes=first.attributes,
        notices=tuple(dict.fromkeys(notice for part in parts for notice in part.notices)),
        _names=tuple(name for part in parts for name in part.names),
        _detailed=detailed,
        _settings=Settings(**settings),
        _origin=replace(
            first._origin, places=[(sheet, *np.broadcast_arrays(rows[:, None], places[0][2][0]))]
        ),
    )
