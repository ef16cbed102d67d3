"""What every result has in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from qzn._base.frozen import Frozen

if TYPE_CHECKING:
    import pandas


class Result(Frozen, ABC):
    """An immutable result.

    Attributes:
        method: The method's name.
        settings: The other options that shaped it.
        inputs: The SHA-256 of each input file, by its name.
        notices: What a user should know, the readers' notices included.
    """

    method: str
    settings: Mapping[str, Any]
    inputs: Mapping[str, str]
    notices: tuple[str, ...]

    def __init__(self, **attributes: Any) -> None:
        self._set(**attributes)

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints. Whatever is undefined or infinite is None."""

    def to_dataframe(self) -> "pandas.DataFrame":
        """What `--format csv` prints, as a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self._columns())

    @abstractmethod
    def _columns(self) -> dict[str, Any]:
        """Lists of text and arrays of numbers, all of one length."""


def finite(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None
