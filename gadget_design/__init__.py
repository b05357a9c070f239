"""Design worst-case inputs for the Hartigan-Wong k-means method, and prove them right.

The names below are the public interface. Importing them loads no solver, numpy or matplotlib.
"""

from gadget_design.check.certificate import BoxCertificate, Certificate
from gadget_design.check.certificates import check_certificate
from gadget_design.check.finite.verdict import FiniteVerdict
from gadget_design.check.inequality import Inequality
from gadget_design.check.kinds import inequalities
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.check.simulate import Simulation, simulate
from gadget_design.check.verdict import Verdict
from gadget_design.check.verify import verify
from gadget_design.exploring.api import explore
from gadget_design.exploring.gallery import Exhibit, gallery
from gadget_design.exploring.repair.api import repair
from gadget_design.exploring.repair.result import Repair, Repairs
from gadget_design.exploring.result import Exploration
from gadget_design.exploring.smallest.api import smallest
from gadget_design.exploring.smallest.result import Census
from gadget_design.exploring.worst.api import WorstCase, worst
from gadget_design.exporting.api import export, figure
from gadget_design.lab.algorithm import Run
from gadget_design.lab.compare import Comparison, compare
from gadget_design.lab.exact_clustering import Improvement
from gadget_design.lab.instance import Instance, instance
from gadget_design.lab.paths import Paths, paths
from gadget_design.lab.plots import plot
from gadget_design.lab.run import run
from gadget_design.lab.smooth import Smoothing, smooth
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.gadget import Gadget, make_gadget
from gadget_design.model.model import Model
from gadget_design.model.model_file import load_model, make_model
from gadget_design.model.solution import Solution, load_solution
from gadget_design.saving import save
from gadget_design.solving.api import solve
from gadget_design.solving.result import SolveResult
from gadget_design.solving.threshold import Bracket, bracket_scale

__version__ = "0.4.0"

__all__ = [
    "BoxCertificate",
    "Bracket",
    "Census",
    "Certificate",
    "Comparison",
    "Exhibit",
    "Exploration",
    "FiniteVerdict",
    "Gadget",
    "Improvement",
    "Inequality",
    "InputError",
    "Instance",
    "Model",
    "Paths",
    "Repair",
    "Repairs",
    "RepeatingVerdict",
    "Run",
    "Simulation",
    "Smoothing",
    "Solution",
    "SolveResult",
    "UndecidedError",
    "Verdict",
    "WorstCase",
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
    "make_model",
    "paths",
    "plot",
    "repair",
    "run",
    "save",
    "simulate",
    "smallest",
    "smooth",
    "solve",
    "verify",
    "worst",
]
