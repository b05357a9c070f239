"""Where the solutions and certificates of one command go, and under which names."""

import itertools
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Self

from gadget_design.check.proof import Proof
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, is_stream, replacing
from gadget_design.model.model import Model
from gadget_design.model.model_file import make_model
from gadget_design.model.solution import Solution, content_name, digest, file_stem
from gadget_design.saving.checking import require_checked
from gadget_design.saving.formats import Result, readable, suffix_of, table_of, text_of
from gadget_design.saving.places import (
    check_file,
    check_folder,
    is_folder,
    is_free,
    numbered_names,
    write_unnamed,
)
from gadget_design.stopping import seconds_left, stoppable

SOLUTIONS = "solutions"
CERTIFICATES = "certificates"
MODELS = "models"


class UnsavedError(InputError):
    """A file could not be written. The ``results`` have passed their check, and are not lost."""

    results: Sequence[Result] = ()
    as_table = False  # how they were to be written


class Destination:
    """A file, a folder (one that exists, or a name ending in /), or None for the usual folders.

    A file is for the solutions. A table takes them all; otherwise those after the first get
    numbered names beside it. Certificates lie beside it too. In a folder, names come from content.
    """

    def __init__(self, output: FilePath | None = None, *, check: bool = True) -> None:
        """Raises ``InputError`` if nothing can be written there."""
        self.file: Path | None = None
        self._folder: Path | None = None
        if not output:
            return
        if is_folder(output):
            self._folder = Path(output)
        else:
            self.file = Path(output)
            self._folder = None if is_stream(output) else self.file.parent
        if check:
            (check_file if self.file else check_folder)(output)

    @classmethod
    def folder(cls, output: FilePath | None, *, check: bool = True) -> Self:
        """For ``-o DIR``, which is a folder however it is written."""
        return cls(None if output is None else os.path.join(Path(output), ""), check=check)

    def save(self, *results: Result) -> list[Path]:
        """Check and write them, and return the file of each. Give all solutions in one call."""
        return self._kept(results, partial(self._write_all, results))

    def save_with_model(self, solution: Solution, *, numbered: bool = False) -> list[Path]:
        """Into the folder: the model's file to edit, and the solution's, with one stem.

        That comes from the content; or it is ``numbered``, as NAME-1, NAME-2, ...
        """
        return self._kept([solution], partial(self._write_pair, solution, numbered))

    def save_alone(self, found: Model | Result) -> Path:
        """Whatever it is, it takes the file itself."""
        if isinstance(found, Model):
            found = make_model(found)  # dataclasses.replace may have left it with a fault
        else:
            require_checked(found)
        if self.file:
            return write_document(self.file, text_of(found, self.file))
        return _write_under_free_name(found, self._content_path(found))

    def _kept(self, results: Sequence[Result], write: Callable[[], list[Path]]) -> list[Path]:
        """A first Ctrl-C waits until all is written."""

        def check_and_write() -> list[Path]:
            for result in results:
                require_checked(result)
            with self._handing_back(results):
                return write()

        if self.file and is_stream(self.file):  # what went into it cannot be written again
            return check_and_write()
        with stoppable() as stop:
            return check_and_write()
        if stop.error:
            raise stop.error
        paths = check_and_write()
        if seconds_left():  # no search is under way that has noted the Ctrl-C
            raise KeyboardInterrupt
        return paths

    @property
    def for_certificates(self) -> Path:
        """Their folder."""
        return Path(self._folder or CERTIFICATES)

    @property
    def is_table(self) -> bool:
        return self.file is not None and suffix_of(self.file) == ".csv"

    @contextmanager
    def _handing_back(self, results: Sequence[Result]) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            unsaved = UnsavedError(*error.faults)
            unsaved.results, unsaved.as_table = results, self.is_table
            raise unsaved from None

    def _write_all(self, results: Sequence[Result]) -> list[Path]:
        solutions = [each for each in results if isinstance(each, Solution)]
        solution_files = iter(self._write_solutions(solutions))
        return [
            _write_under_free_name(each, self._content_path(each))
            if isinstance(each, Proof)
            else next(solution_files)
            for each in results
        ]

    def _write_solutions(self, solutions: Sequence[Solution]) -> list[Path]:
        file = self.file
        if file is None or not solutions:
            return [_write_under_free_name(each, self._content_path(each)) for each in solutions]
        if self.is_table:
            return [write_document(file, table_of(solutions))] * len(solutions)
        if is_stream(file):
            return [write_document(file, text_of(each, file)) for each in solutions]
        paths = [write_document(file, text_of(solutions[0], file))]
        for solution, path in zip(solutions[1:], numbered_names(file, 2), strict=False):
            content = readable(text_of(solution, path), path)
            if not is_free(path, content):  # the next number belongs to the next solution
                path = path.with_stem(f"{path.stem}-{digest(solution.to_table())}")
            paths.append(write_unnamed(path, content))
        return paths

    def _write_pair(self, solution: Solution, numbered: bool) -> list[Path]:
        first = self._content_path(solution)
        if numbered:
            names = numbered_names(first.with_stem(file_stem(solution.model.name)), 1)
        else:
            names = itertools.chain([first], numbered_names(first, 2))
        contents = {
            ".toml": readable(text_of(make_model(solution.model), "model.toml"), first),
            ".json": readable(text_of(solution, first), first),
        }

        def takes_both(name: Path) -> bool:
            return all(is_free(name.with_suffix(end), contents[end]) for end in contents)

        name = next(filter(takes_both, names))
        return [write_unnamed(name.with_suffix(end), contents[end]) for end in contents]

    def _content_path(self, found: Model | Result) -> Path:
        if isinstance(found, Model):
            return Path(self._folder or MODELS, content_name(found.name, found.to_table(), ".toml"))
        if isinstance(found, Proof):
            return Path(self.for_certificates, content_name(found.name, found.to_table()))
        return Path(self._folder or SOLUTIONS, content_name(found.model.name, found.to_table()))


def _write_under_free_name(found: Model | Result, wanted: Path) -> Path:
    return write_unnamed(wanted, readable(text_of(found, wanted), wanted))


def write_document(path: FilePath, text: str) -> Path:
    """Write a file that the user has named, and that we must be able to read again."""
    content = readable(text, path)
    with replacing(path) as stream:
        stream.write(content)
    return Path(path)
