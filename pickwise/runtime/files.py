"""Writes a file whole or not at all."""

import contextlib
import os
import secrets
from pathlib import Path

from pickwise.errors import InputError

COMPRESSION_SUFFIXES = (".gz", ".xz", ".lzma", ".bz2")


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    """Write a file so that readers see the old or the new, even if the disk or the power fails."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".pickwise-{secrets.token_hex(8)}.tmp"
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or a device must not be replaced
            return
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
