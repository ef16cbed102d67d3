"""The `qzn` program: its commands, and how it ends."""

import os
import signal
import sys
from typing import Annotated

import typer

from qzn._version import __version__
from qzn.cli._circuit import circuit
from qzn.cli._command import command
from qzn.cli._demo import demo
from qzn.cli._explain import explain
from qzn.cli._fit import fit
from qzn.cli._inspect import inspect
from qzn.cli._match import match
from qzn.cli._predict import predict
from qzn.cli._rank import rank

app = typer.Typer(
    name="qzn",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for function in (demo, match, explain, rank, fit, predict, circuit, inspect):
    app.command()(command(function))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"qzn {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Decisions from assessments that carry their own reliability (Z-numbers).

    Start with: qzn demo
    """


def main() -> None:
    # Leaving by an exception, unlike the default, removes a half-written file.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # Arrow's own allocator holds on to freed memory, which a stream of parts does not need.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    app(prog_name="qzn")
