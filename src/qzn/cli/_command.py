"""What every command shares: groups of options, messages, progress and exit codes."""

import dataclasses
import inspect
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, get_type_hints

import typer

from qzn._base.errors import Caution, InputError, InputWarning, MissingExtraError
from qzn._base.text import printable
from qzn._base.types import Progress

_told: set[str] = set()


def command(function: Callable[..., None]) -> Callable[..., None]:
    """Offer each field of a dataclass argument as an option, and exit with 2 on bad input."""
    parameters, groups = list[inspect.Parameter](), {}
    hints = get_type_hints(function, include_extras=True)
    for name, parameter in inspect.signature(function).parameters.items():
        group = hints[name]
        if isinstance(group, type) and dataclasses.is_dataclass(group):
            groups[name] = group
            parameters += inspect.signature(group).parameters.values()
        else:
            parameters.append(parameter)

    def run(**arguments: Any) -> None:
        for name, group in groups.items():
            arguments[name] = group(
                **{field.name: arguments.pop(field.name) for field in dataclasses.fields(group)}
            )
        _told.clear()
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", InputWarning)  # they are told as notices
                function(**arguments)
        except (InputError, MissingExtraError) as error:
            _say("error", str(error))
            raise typer.Exit(2) from None
        except MemoryError:
            _say("error", "Out of memory. Keep only the best references, with --top.")
            raise typer.Exit(2) from None
        except KeyboardInterrupt:
            _say("stopped", "No output file was written.")
            raise typer.Exit(130) from None

    run.__name__, run.__doc__ = function.__name__, function.__doc__
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    keywords = [each.replace(kind=each.KEYWORD_ONLY) for each in parameters]
    vars(run)["__signature__"] = inspect.Signature(keywords)
    return run


def tell(notices: Iterable[str]) -> None:
    """Print notices to standard error, each only once."""
    for notice in notices:
        if notice not in _told:
            _told.add(notice)
            _say("warning" if isinstance(notice, Caution) else "note", notice)


def _say(label: str, text: str) -> None:
    print(f"{label}: " + "\n".join(map(printable, text.split("\n"))), file=sys.stderr)


@contextmanager
def progress_bar(description: str) -> Iterator[Progress | None]:
    """A bar on a terminal. It waits for the first report, so a question before it stays clear."""
    if not sys.stderr.isatty():
        yield None
        return
    import rich.console
    import rich.progress

    bar = rich.progress.Progress(
        console=rich.console.Console(stderr=True), transient=True, redirect_stdout=False
    )
    task = bar.add_task(description)

    def report(done: int, total: int) -> None:
        bar.start()
        bar.update(task, completed=done, total=total)

    try:
        yield report
    finally:
        if bar.live.is_started:
            bar.stop()
