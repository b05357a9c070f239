"""The exports that differ between the two families of constructions."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from gadget_design.check import family
from gadget_design.check.proof import Verdict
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

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Exports(NamedTuple):
    latex: Callable[[Verdict, str], Written]  # given a name for its data file
    coq: Callable[[Verdict], Written]
    storyboard: Callable[[Gadget, int, Sequence[Frame]], "Figure"]
    stage: Stage


_EXPORTS = {
    family.TOWERS: Exports(latex_proof, coq_proof, storyboard, points_stage),
    family.TWO_CLUSTERS: Exports(two_clusters_latex, two_clusters_coq, push_chart, pushes_stage),
}


def exports(gadget: Gadget) -> Exports:
    return _EXPORTS[family.family(gadget.model)]
