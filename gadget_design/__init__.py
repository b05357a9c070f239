"""Design worst-case inputs for the Hartigan-Wong k-means method, and prove them right.

The names below are the public interface. Importing them loads no solver, numpy or matplotlib.
"""

from gadget_design.check.certificate import check_certificate
from gadget_design.check.family import inequalities
from gadget_design.check.proof import Verdict, verify
from gadget_design.check.simulate import Simulation, simulate
from gadget_design.exploring.api import explore
from gadget_design.exploring.gallery import gallery
from gadget_design.exporting.api import export, figure
from gadget_design.lab.compare import compare
from gadget_design.lab.exact_clustering import Improvement
from gadget_design.lab.instance import instance
from gadget_design.lab.paths import paths
from gadget_design.lab.plots import plot
from gadget_design.lab.run import run
from gadget_design.lab.smooth import smooth
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.gadget import make_gadget
from gadget_design.model.model import Model
from gadget_design.model.model_file import load_model
from gadget_design.model.solution import Solution, load_solution
from gadget_design.solving.api import solve
from gadget_design.solving.result import SolveResult
from gadget_design.solving.store import save
from gadget_design.solving.threshold import bracket_scale

__version__ = "0.3.0"

__all__ = [
    "Improvement",
    "InputError",
    "Model",
    "Simulation",
    "Solution",
    "SolveResult",
    "UndecidedError",
    "Verdict",
    "bracket_scale",
    "check_certificate",
    "compare",
    "explore",
    "export",
    "figure",
    "gallery",
    "inequalities",
    "instance",
    "load_model",
    "load_solution",
    "make_gadget",
    "paths",
    "plot",
    "run",
    "save",
    "simulate",
    "smooth",
    "solve",
    "verify",
]
