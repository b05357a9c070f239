"""The exports that differ between the kinds of model."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from gadget_design.check.checks import OwnGadget
from gadget_design.exporting.coq.proof import coq_proof
from gadget_design.exporting.coq.two_clusters import two_clusters_coq
from gadget_design.exporting.figures.frames import Frame
from gadget_design.exporting.figures.pushes import push_chart
from gadget_design.exporting.figures.storyboard import storyboard
from gadget_design.exporting.latex.proof import latex_proof
from gadget_design.exporting.latex.two_clusters import two_clusters_latex
from gadget_design.exporting.page.player import Stage, points_stage, pushes_stage
from gadget_design.exporting.written import Written
from gadget_design.model.gadget import Gadget
from gadget_design.model.parsing.kinds import for_kind
from gadget_design.model.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure


OwnVerdict = Any  # of the kind in question


class Exports(NamedTuple):
    latex: Callable[[OwnVerdict, str], Written]  # given a name for its data file
    coq: Callable[[OwnVerdict], Written]
    storyboard: Callable[[OwnGadget, Plan, Sequence[Frame]], "Figure"]
    stage: Stage


EXPORTS = {
    "tower": Exports(latex_proof, coq_proof, storyboard, points_stage),
    "two-clusters": Exports(two_clusters_latex, two_clusters_coq, push_chart, pushes_stage),
}


def exports(gadget: Gadget) -> Exports:
    return for_kind(EXPORTS, gadget.model, "export")
