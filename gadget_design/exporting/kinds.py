"""The exports that differ between the kinds of model."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from gadget_design.check.verdict import Verdict
from gadget_design.exporting.coq.finite import finite_coq
from gadget_design.exporting.coq.proof import coq_proof
from gadget_design.exporting.coq.two_clusters import two_clusters_coq
from gadget_design.exporting.figures.frames import Frame
from gadget_design.exporting.figures.framing import BY_LEVELS, TO_FIT
from gadget_design.exporting.figures.pushes import push_chart
from gadget_design.exporting.figures.storyboard import storyboard
from gadget_design.exporting.latex.finite import finite_latex
from gadget_design.exporting.latex.proof import latex_proof
from gadget_design.exporting.latex.two_clusters import two_clusters_latex
from gadget_design.exporting.page.player import (
    About,
    Stage,
    about_levels,
    points_stage,
    pushes_stage,
)
from gadget_design.exporting.written import Written
from gadget_design.model.gadget import Gadget
from gadget_design.model.parsing.kinds import for_kind
from gadget_design.model.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure


Judged = TypeVar("Judged", bound=Verdict)  # a verdict of the kind in question


class Exports(NamedTuple, Generic[Judged]):
    latex: Callable[[Judged, str], Written]  # given a name for its data file
    coq: Callable[[Judged], Written]
    storyboard: Callable[[Gadget[Any, Any], Plan, Sequence[Frame]], "Figure"]
    stage: Stage
    about: About


EXPORTS: dict[str, Exports[Any]] = {
    "tower": Exports(
        latex=latex_proof,
        coq=coq_proof,
        storyboard=partial(storyboard, BY_LEVELS),
        stage=partial(points_stage, BY_LEVELS),
        about=about_levels,
    ),
    "two-clusters": Exports(
        latex=two_clusters_latex,
        coq=two_clusters_coq,
        storyboard=push_chart,
        stage=pushes_stage,
        about=about_levels,
    ),
    "finite": Exports(
        latex=finite_latex,
        coq=finite_coq,
        storyboard=partial(storyboard, TO_FIT),
        stage=partial(points_stage, TO_FIT),
        about=lambda *_: "",
    ),
}


def exports(gadget: Gadget) -> Exports[Any]:
    return for_kind(EXPORTS, gadget.model, "export")
