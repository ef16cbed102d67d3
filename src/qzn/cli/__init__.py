"""The command line: arguments in, one library call, output."""

from qzn.cli._app import main

__all__ = ["main"]
