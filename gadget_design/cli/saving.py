"""What every command does about its files. ``gadget_design.saving`` has the rules."""

import os
from itertools import combinations, product

from gadget_design.cli.output import emit, note, say
from gadget_design.model.errors import InputError
from gadget_design.model.files import is_stream
from gadget_design.model.solution import Solution
from gadget_design.saving import UnsavedError
from gadget_design.saving.formats import table_of

OUTPUTS = ("output", "trace", "plot")
_INPUTS = ("model", "solution", "solutions", "source", "labels", "centres")


def protect_files(arguments: dict[str, object]) -> None:
    """No output may take the place of an input, or of another output."""

    def names(keys: tuple[str, ...]) -> list[str]:
        values = (arguments.get(key) for key in keys)
        listed = (name for each in values for name in (each if isinstance(each, list) else [each]))
        return [name for name in listed if name and isinstance(name, str)]

    outputs = [name for name in names(OUTPUTS) if not is_stream(name) or os.path.isfile(name)]
    for written, given in product(outputs, names(_INPUTS)):
        if os.path.isfile(written) and os.path.isfile(given) and os.path.samefile(written, given):
            raise InputError(f"{written} is this command's input; write to another file")
    for one, other in combinations(outputs, 2):
        if not is_stream(one) and os.path.realpath(one) == os.path.realpath(other):
            raise InputError(f"{one} is named for two outputs; give each a file of its own")


def print_unsaved(error: UnsavedError) -> None:
    results = error.results
    solutions = [each for each in results if isinstance(each, Solution)]
    if error.as_table and solutions:
        note("So that nothing is lost, the table follows.")
        say(*table_of(solutions).splitlines())
        results = [each for each in results if not isinstance(each, Solution)]
    if results:
        note("So that nothing is lost, each result follows as a line of JSON, ready to be saved.")
    for result in results:
        emit(result.to_table())
