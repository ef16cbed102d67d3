"""Immutability for classes that check their arguments and hold arrays."""

from typing import Any, NoReturn

import numpy as np


class Frozen:
    """Attributes are set once, through `_set`, and arrays among them become read-only."""

    def _set(self, **attributes: Any) -> None:
        for attribute in attributes.values():
            if isinstance(attribute, np.ndarray):
                attribute.flags.writeable = False
        vars(self).update(attributes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A {type(self).__name__} is immutable.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"A {type(self).__name__} is immutable.")


def read_only(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.flags.writeable = False
    return view
