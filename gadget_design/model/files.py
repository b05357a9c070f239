"""Finding, decoding and atomically writing files."""

import codecs
import io
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO

from gadget_design.model import limits
from gadget_design.model.errors import InputError, located, unknown

FilePath = str | os.PathLike[str]

_MOST_LINKS = 40
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _shipped_folder(folder: str) -> Path:
    """It lies inside the package in a wheel, and beside it in a clone."""
    package = Path(__file__).resolve().parents[1]
    return package / folder if (package / folder).is_dir() else package.parent / folder


def shipped(folder: str, suffix: str) -> dict[str, Path]:
    """By name. In a clone the folder may hold a user's own files too, so they are listed."""
    root = _shipped_folder(folder)
    return {name: root / (name + suffix) for name in (root / "shipped.txt").read_text().split()}


def locate(name_or_path: FilePath, folder: str, suffix: str) -> Path:
    """An existing file, or else the file of that name among or beside the shipped ones."""
    name = os.fspath(name_or_path)
    known = {path.stem: path for path in sorted(_shipped_folder(folder).glob(f"*{suffix}"))}
    if name in known and not os.path.isfile(name):
        return known[name]
    if os.path.exists(name) or os.sep in name or "." in name:
        return Path(name)
    if os.path.isfile(name + suffix):
        return Path(name + suffix)
    raise InputError(f"there is no such file, and it is an {unknown(folder[:-1], name, known)}")


def read_up_to(stream: IO[bytes] | io.BufferedIOBase, limit: int) -> bytes:
    """In pieces: one large read would claim the whole limit's memory, even for a small file."""
    gathered = io.BytesIO()
    while piece := stream.read(min(2**20, limit - gathered.tell())):
        gathered.write(piece)
    return gathered.getvalue()


def read_bytes(path: FilePath, limit: int) -> bytes:
    try:
        with open(path, "rb") as file:
            data = read_up_to(file, limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit >> 20} MiB")
    return data


def read_text(path: FilePath, limit: int = limits.FILE_BYTES) -> str:
    data = read_bytes(path, limit)
    with located(path):
        return decoded(data)


def decoded(data: bytes, fallback: str | None = None) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, else ``fallback`` if given, and make all line ends LF."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or encoding != "utf-8":
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"line {line} is not {encoding.upper()} text; save the file as UTF-8"
            ) from None
        text = data.decode(fallback, errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def is_stream(path: FilePath) -> bool:
    """Whether it is a pipe, a device or an open descriptor: nothing can lie beside such a thing."""
    special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return special or _descriptor(path) is not None


def _descriptor(path: FilePath) -> int | None:
    """The number of this process's open file, for a name such as /dev/stdout or /dev/fd/3."""
    own_folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    name = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isdecimal() and len(last) < 10 and os.path.realpath(folder) in own_folders:
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


@contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of ``path`` once the block has ended well.

    What is no plain file is written through instead.
    """
    try:
        if is_stream(path):
            # Opening a descriptor's name afresh would empty the file that it appends to.
            descriptor = _descriptor(path)
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileNotFoundError):  # a bad name must show now, and not after a long run
            if stat.S_ISDIR(target.stat().st_mode):
                raise InputError(f"{path}: cannot write it: this is a folder; name a file")
        draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
        try:
            with open(draft, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = "its folder is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{path}: cannot write it: {cause}") from None


def write_text(path: FilePath, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())
