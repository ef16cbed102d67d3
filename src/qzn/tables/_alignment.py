"""Lining up rows or attributes by name."""

from collections.abc import Sequence

from qzn._base.errors import InputError, refuse
from qzn._base.text import name_key, quote, suggestion


def line_up(
    wanted: Sequence[str], given: Sequence[str], what: str, wanted_in: object, given_in: object
) -> list[int]:
    """Where each wanted name stands among the given ones, which must be the same names."""
    if list(wanted) == list(given):
        return list(range(len(wanted)))
    places, known = unique_places(given, what, given_in), unique_places(wanted, what, wanted_in)
    extra = [name for name in given if name_key(name) not in known]
    missing = [name for name in wanted if name_key(name) not in places]
    hints = {name: suggestion(name, missing[:200]) for name in extra[:10]}
    faults = [
        f"{given_in} has the {what} {quote(n)}, which {wanted_in} lacks.{hints.get(n, '')}"
        for n in extra
    ]
    faults += [
        f"{given_in} lacks the {what} {quote(name)}, which {wanted_in} has."
        for name in missing
        if not any(quote(name) in hint for hint in hints.values())
    ]
    refuse(faults, mend=f"Both need the same {what}s; their order and case do not matter.")
    return [places[name_key(name)] for name in wanted]


def unique_places(names: Sequence[str], what: str, where: object) -> dict[str, int]:
    places = {name_key(name): place for place, name in enumerate(names)}
    if len(places) < len(names):
        twice = next(name for place, name in enumerate(names) if places[name_key(name)] != place)
        raise InputError(f"{where} has the {what} {quote(twice)} twice. Give each its own name.")
    return places
