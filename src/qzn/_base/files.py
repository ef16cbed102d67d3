"""Writing a file whole or not at all, and opening the files that qzn wrote."""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from qzn._base.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def write_whole(path: PathLike) -> Iterator[BinaryIO]:
    """Open a stream whose bytes replace `path` only if the block ends without an error."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            # Renaming over a pipe or a device would destroy it.
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


def read_versioned_json(path: PathLike, name: str, newest: int, what: str) -> dict[str, Any]:
    """One of qzn's own files: a JSON object with its format's name and version."""
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read the {what} {path}: {error.strerror}.") from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{path} is not valid JSON, so it is damaged or not a qzn {what}."
        ) from None
    if not isinstance(document, dict) or document.get("format") != name:
        raise InputError(f"{path} is not a qzn {what}.")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f"The {what} {path} is damaged: it has no valid version.")
    if version > newest:
        raise InputError(
            f"The {what} {path} has version {version}, which is newer than this qzn reads "
            f"({newest}). Upgrade qzn."
        )
    return document


def check_output(path: PathLike, others: Iterable[PathLike]) -> None:
    """Refuse, before any work, a path that cannot be written or that is one of `others`."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    for other in map(Path, others):
        both_exist = target.exists() and other.exists()
        if target.samefile(other) if both_exist else target.resolve() == other.resolve():
            raise InputError(
                f"Writing {path} would overwrite an input or another output. Choose another name."
            )
