"""The solvers. Each is a module here with a ``BACKEND``, and is listed in ``SOLVERS``."""

import importlib

from gadget_design.model import documents
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.milp.program import Backend

SOLVERS = ("cpsat", "cbc", "highs")


def load_backend(name: str) -> Backend:
    documents.choice(name, "solver", SOLVERS)
    try:
        backend: Backend = importlib.import_module(f"gadget_design.solving.milp.{name}").BACKEND
    except ImportError as error:
        raise UndecidedError(f"the solver {name} cannot be loaded: {error}") from None
    return backend
