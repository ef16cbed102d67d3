"""What a user can say about a file, where detection is not enough."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from qzn._base.checks import whole_number
from qzn._base.files import PathLike
from qzn._base.text import check_choice

LAYOUTS = ("pairs", "columns", "long", "transposed", "sheets", "experts")

ScaleChoice = int | PathLike | Mapping[str, Any]


class ReadKeywords(TypedDict, total=False):
    """The keywords of `qzn.read`, which documents them."""

    reliabilities: Any
    sheet: str | Sequence[str] | None
    layout: str | None
    header_row: int | None
    name_column: str | None
    ignore: str | Sequence[str] | None
    scale: ScaleChoice | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """`ReadKeywords`, checked, and the prefix under which messages should name them."""

    reliabilities: Any = None
    sheet: str | Sequence[str] | None = None
    layout: str | None = None
    header_row: int | None = None
    name_column: str | None = None
    ignore: str | Sequence[str] | None = None
    scale: ScaleChoice | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    prefix: str = "--"
    encoding_if_not_utf8: str | None = None

    def __post_init__(self) -> None:
        if self.layout is not None:
            check_choice(self.layout, LAYOUTS, "layout")
        if self.decimal is not None:
            check_choice(self.decimal, ("point", "comma", ".", ","), "decimal mark")
        if self.header_row is not None:
            whole_number(self.header_row, "The header row")

    @property
    def decimal_mark(self) -> str | None:
        return {"point": ".", "comma": ","}.get(self.decimal or "", self.decimal)

    @property
    def allows_parts(self) -> bool:
        """Whether each row may stand alone, so that a table can be read in parts."""
        return self.reliabilities is None and self.layout in (None, "pairs", "columns")

    def flag(self, name: str) -> str:
        return self.prefix + name


def as_list(names: str | Sequence[str] | None) -> list[str]:
    if names is None:
        return []
    return [str(names)] if isinstance(names, str | int) else [str(name) for name in names]
