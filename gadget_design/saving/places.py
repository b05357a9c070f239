"""Which paths can be written, and which names are free."""

import errno
import itertools
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, is_stream, replacing

_LONGEST_NAME = 255  # in bytes, on all common file systems


def is_folder(path: FilePath) -> bool:
    return os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep))


def check_file(path: FilePath | None) -> None:
    """Refuse a path at which no file can be written. This leaves nothing behind."""
    if path is None or is_stream(path):
        return
    if is_folder(path) or not os.fspath(path):
        raise InputError(f"{path}: cannot write it: this is a folder; name a file")
    _check(path, is_file=True)


def check_folder(path: FilePath) -> None:
    _check(path, is_file=False)


def _check(path: FilePath, is_file: bool) -> None:
    try:
        target = Path(os.path.realpath(path))
        if any(len(os.fsencode(part)) > _LONGEST_NAME for part in target.parts):
            raise OSError(errno.ENAMETOOLONG, os.strerror(errno.ENAMETOOLONG))
        folder = target.parent if is_file else target
        nearest = next(filter(os.path.lexists, (folder, *folder.parents)), folder)
        if not nearest.is_dir():
            raise InputError(f"{path}: cannot write it: its folder is a file")
        # Only a try tells: permissions say nothing of a disk that is mounted read-only.
        tempfile.TemporaryFile(dir=nearest).close()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot write it: {getattr(error, 'strerror', error)}") from None


def is_free(path: Path, content: bytes) -> bool:
    """Whether nothing is lost if the content is written there."""
    if not os.path.lexists(path):
        return True
    try:
        return (
            path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
        )
    except OSError:
        return False


def numbered_names(path: Path, first: int) -> Iterator[Path]:
    return (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(first))


def free_name(wanted: Path, content: bytes) -> Path:
    """For a file that the user has not named: this name, or else NAME-2, NAME-3, ..."""
    return next(
        path
        for path in itertools.chain([wanted], numbered_names(wanted, 2))
        if is_free(path, content)
    )


def write_unnamed(wanted: Path, content: bytes) -> Path:
    """Write a file that the user has not named, under a free name."""
    path = free_name(wanted, content)
    if not os.path.lexists(path):
        with replacing(path) as stream:
            stream.write(content)
    return path
