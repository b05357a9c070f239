"""Finding, decoding and atomically writing files."""

import codecs
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gadget_design.model import limits
from gadget_design.model.errors import InputError, unknown

FilePath = str | os.PathLike[str]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def shipped(folder: str, suffix: str) -> dict[str, Path]:
    """The shipped files by name. They lie inside the package in a wheel, beside it in a clone."""
    package = Path(__file__).resolve().parents[1]
    root = package if (package / folder).is_dir() else package.parent
    return {path.stem: path for path in sorted((root / folder).glob(f"*{suffix}"))}


def locate(name_or_path: FilePath, folder: str, suffix: str) -> Path:
    """An existing file, or else the shipped file of that name."""
    name, known = os.fspath(name_or_path), shipped(folder, suffix)
    if name in known and not os.path.isfile(name):
        return known[name]
    if os.path.exists(name) or os.sep in name or "." in name:
        return Path(name)
    if os.path.isfile(name + suffix):
        return Path(name + suffix)
    raise InputError(f"there is no such file, and it is an {unknown(folder[:-1], name, known)}")


def read_text(path: FilePath, limit: int = limits.FILE_BYTES, fallback: str | None = None) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, else ``fallback`` if given, and make all line ends LF."""
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise InputError(f"{path}: the file is larger than the limit of {limit >> 20} MiB")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or encoding != "utf-8":
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}: line {line} is not {encoding.upper()} text; save the file as UTF-8"
            ) from None
        text = data.decode(fallback, errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of ``path`` once the block has ended well."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        target.parent.mkdir(parents=True, exist_ok=True)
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
