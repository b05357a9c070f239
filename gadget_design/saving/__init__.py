"""The one way to save. It alone decides what ``-o`` and ``output`` mean.

Before its search, a command makes a ``Destination`` for solutions and certificates, or calls
``check_file`` for anything else. So a path that cannot work is refused at once::

    destination = Destination(output)  # Destination.folder(output) for -o DIR
    ...
    solution_file, certificate_file = destination.save(solution, certificate)

Nothing is written before it has passed its check, and ``verify`` reads back all that is. Only a
file that the user named is replaced.
"""

from gadget_design.saving.api import is_only_a_model, model_in, save
from gadget_design.saving.checking import require_valid
from gadget_design.saving.destination import Destination, UnsavedError, write_document
from gadget_design.saving.formats import write_column
from gadget_design.saving.places import check_file, check_folder, free_name, write_unnamed

__all__ = [
    "Destination",
    "UnsavedError",
    "check_file",
    "check_folder",
    "free_name",
    "is_only_a_model",
    "model_in",
    "require_valid",
    "save",
    "write_column",
    "write_document",
    "write_unnamed",
]
