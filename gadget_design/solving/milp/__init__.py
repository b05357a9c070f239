"""The integer program, and the solvers: each is a module here with a ``BACKEND``."""

import importlib

from gadget_design.model import documents
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.milp.program import Backend
from gadget_design.stopping import starting_up

SOLVERS = ("cpsat", "cbc", "highs")


def load_backend(name: str) -> Backend:
    documents.choice(name, "solver", SOLVERS)
    try:
        with starting_up():
            backend: Backend = importlib.import_module(f"{__name__}.{name}").BACKEND
    except ImportError as error:
        raise UndecidedError(f"the solver {name} cannot be loaded: {error}") from None
    return backend
