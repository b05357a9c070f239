"""The order in which ``repair`` spends its edits.

A *variant* is the given model with some additions, and perhaps with its ends left open. Each of
these counts as an edit. The edits that remain change its steps and starts. A *stage* is some
variants whose finds are ranked together.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.plan.middle import entries
from gadget_design.exploring.repair.additions import additions
from gadget_design.exploring.repair.edits import PlanEditor
from gadget_design.exploring.repair.result import NEW_ENDS
from gadget_design.exploring.repair.trial import trials_for
from gadget_design.model.errors import InputError
from gadget_design.model.repeating import Repeating
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.solving.completing.api import by_middle
from gadget_design.solving.completing.whole_towers import plan_of

_MOST_ADDITIONS = 2
_EXHAUSTED = 2  # so many edits of steps and starts can all be tried, in a small model


class Variant(NamedTuple):
    model: Repeating  # a plan, if its ends are open
    before: tuple[str, ...]  # the sentences of its additions
    edits: int  # of steps and starts
    after: tuple[str, ...] = ()


class Share(NamedTuple):
    """How a number of edits is spent."""

    edits: int
    additions: int
    new_ends: bool


class Stage(NamedTuple):
    """All that a worker needs to know."""

    model: Repeating
    shares: tuple[Share, ...]
    scales: tuple[Fraction, ...]
    floor: Fraction  # a candidate's base must be above it

    def variants(self) -> Iterator[Variant]:
        for share in self.shares:
            model = plan_of(self.model) if share.new_ends else self.model
            assert model is not None
            for wider, sentences in _with_additions(model, share.additions, share.edits):
                yield Variant(wider, sentences, share.edits, (NEW_ENDS,) * share.new_ends)


def shares(model: Repeating, edits: int) -> list[tuple[Share, ...]]:
    """For each stage with so many edits in all. What can be exhausted comes first."""
    choices = (False, True) if plan_of(model) else (False,)
    found = [
        Share(edits - added - new_ends, added, new_ends)
        for added in range(_MOST_ADDITIONS + 1)
        for new_ends in choices
        if added + new_ends <= edits
    ]
    if edits <= _EXHAUSTED:
        return [tuple(sorted(found, key=lambda share: (share.additions, share.edits)))]
    found.sort(key=lambda share: (max(share.edits, _EXHAUSTED), share.new_ends, share.additions))
    return [(share,) for share in found]


def _with_additions(
    model: Repeating, count: int, edits: int
) -> Iterator[tuple[Repeating, tuple[str, ...]]]:
    """``edits`` follow them."""
    if not count:
        yield model, ()
        return
    for addition in additions(model):
        if addition.changes_the_run or edits:
            left = edits - (not addition.changes_the_run)
            for wider, sentences in _with_additions(addition.model, count - 1, left):
                yield wider, (addition.sentence, *sentences)


def with_one_entry(plan: TowerPlan) -> TowerPlan:
    """Bare, and with the entry that is most likely meant."""
    bare = replace(plan, base_cases={}, top_start={})
    names = entries(bare) or list(bare.procedures)
    with suppress(InputError):
        names = by_middle(bare)[0]
    plans = [replace(bare, entry=name) for name in names]
    return next(filter(_begins_well, plans), plans[0])


def _begins_well(plan: TowerPlan) -> bool:
    editor = PlanEditor(plan, bold=False)
    _, screened = trials_for(editor)
    return screened.failure(editor.original, None) is None
