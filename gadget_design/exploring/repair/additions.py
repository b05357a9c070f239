"""Edits that give a model a new name: a point, a cluster or a procedure.

The other edits then work on the larger model, so they may use that name.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from gadget_design.model.repeating import Level, Repeating
from gadget_design.model.steps import Call, Ref
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.solving.completing.ends import fresh, with_leaf_point

_POINT_NAMES = "yxwvu"
_CLUSTER_NAMES = "LMN"


class Addition(NamedTuple):
    model: Repeating
    sentence: str
    changes_the_run: bool = True  # if not, it is of use only with a further edit


def additions(model: Repeating) -> Iterator[Addition]:
    if isinstance(model, Tower):
        yield from _points(model)
        yield _cluster(model)
    yield from _procedures(model)


def _points(tower: Tower) -> Iterator[Addition]:
    point = fresh(_POINT_NAMES, (*tower.points, *tower.procedures))
    for level in (0, -1):
        for name in tower.gadget.clusters:
            cluster = Ref(name, level)
            sentence = f"In [gadget], add a point {point} that starts in {cluster}."
            yield Addition(_with_point(tower, point, cluster), sentence)


def _cluster(tower: Tower) -> Addition:
    """No cluster may be empty, so it comes with a point."""
    point = fresh(_POINT_NAMES, (*tower.points, *tower.procedures))
    cluster = Ref(fresh(_CLUSTER_NAMES, tower.gadget.clusters + tower.leaf.clusters))
    wider = _with_point(tower, point, cluster)
    sentence = f"In [gadget], add a cluster {cluster} with a new point {point}"
    if isinstance(tower, TowerPlan):
        return Addition(wider, f"{sentence}.")
    wider = with_leaf_point(wider, cluster)
    return Addition(wider, f"{sentence}; in [leaf] too, with {wider.leaf.points[-1]}.")


def _with_point(tower: Tower, point: str, cluster: Ref) -> Tower:
    old = tower.gadget
    clusters = tuple(dict.fromkeys([*old.clusters, cluster.name]))
    start = old.start | {point: cluster}
    return replace(tower, gadget=Level((*old.points, point), clusters, start, old.weights))


def _procedures(model: Repeating) -> Iterator[Addition]:
    """One call gets a copy of its procedure, which can then differ from the original."""
    for caller, steps in model.procedures.items():
        for index, step in enumerate(steps):
            if not isinstance(step, Call):
                continue
            old = step.procedure
            new = fresh([old.rstrip("'")], (*model.procedures, *model.gadget.points))
            body = (*steps[:index], Call(new, step.level), *steps[index + 1 :])
            procedures = model.procedures | {caller: body, new: model.procedures[old]}
            base_cases = {
                base: case | ({new: case[old]} if old in case else {})
                for base, case in model.base_cases.items()
            }
            yield Addition(
                replace(model, procedures=procedures, base_cases=base_cases),
                f"Add a procedure {new}, a copy of {old}; in {caller}, let step {index + 1} "
                f"('{step}') call it.",
                changes_the_run=False,
            )
