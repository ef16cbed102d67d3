"""Writing a file whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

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
