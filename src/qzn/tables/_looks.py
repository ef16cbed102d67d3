"""What a cell seems to be, before it is parsed."""

import re
from enum import Enum, auto

from qzn.tables._cells import BLANKS, YES_NO, plain_form
from qzn.tables._grid import Cell
from qzn.tables._numbers import parse_number
from qzn.tables._scales import Scale, term_key


class Look(Enum):
    BLANK = auto()
    INTEGER = auto()
    DECIMAL = auto()
    BRACKETED = auto()
    WORD = auto()
    TEXT = auto()


MEASURED = frozenset({Look.INTEGER, Look.DECIMAL, Look.BRACKETED, Look.WORD})


def look(cell: Cell, scale: Scale) -> Look:
    if not isinstance(cell, str):
        return Look.INTEGER if cell.is_integer() else Look.DECIMAL
    text = plain_form(cell)
    if text.lower() in BLANKS:
        return Look.BLANK
    if re.fullmatch(r"Z?\(.*[,; ].*\)|[0-9.]+%? ?[,;] +[0-9.]+%?", text):
        return Look.BRACKETED
    if parse_number(text, ".") is not None:
        return Look.INTEGER if text.lstrip("+-").isdigit() else Look.DECIMAL
    key = term_key(text)
    is_word = key in YES_NO or any(key in terms for terms in scale.terms.values())
    return Look.WORD if is_word else Look.TEXT
