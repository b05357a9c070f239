"""``complete``: small ends with which a plan works."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from gadget_design.check.plan.middle import middles, rate
from gadget_design.model.domain import Domain
from gadget_design.model.errors import UndecidedError
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.progress import report
from gadget_design.solving.completing.bottoms import Bottoms
from gadget_design.solving.completing.ends import size, with_first_names
from gadget_design.solving.completing.guide import Guide
from gadget_design.solving.completing.renumbering import renumberings
from gadget_design.solving.completing.shrinking import shrunk
from gadget_design.solving.completing.tops import safest_top, tops
from gadget_design.solving.completing.trial import Trials
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import real_point
from gadget_design.stopping import check_deadline, seconds_left, stoppable

EFFORT = 3_000  # the towers that a search for a bottom may play
_PLAINER_TOPS = 12


def complete(
    plan: TowerPlan, scale: Fraction, domain: Domain | None = None, effort: int = EFFORT
) -> Tower | None:
    """A tower with the plan's middle and growth, for which real positions work at the scale.

    None proves nothing. Without an entry, those whose runs grow fastest are tried first.
    """
    return next(completions(plan, scale, domain or plan.domain, effort), None)


def completions(
    plan: TowerPlan, scale: Fraction, domain: Domain, effort: int = EFFORT
) -> Iterator[Tower]:
    """One after another. Under a time limit, one may come before it is fully shrunk."""
    if not plan.allows(scale):
        return
    for alike in by_middle(plan):
        own = replace(plan, entry=alike[0], domain=domain)
        for each in renumberings(own):
            with suppress(UndecidedError):
                point = real_point(Problem(each, scale, domain))
                if isinstance(point, tuple):
                    guide = Guide(each, scale, point)
                    towers = _completions(each, alike, guide, Trials(scale, domain), effort)
                    yield from (replace(tower, domain=plan.domain) for tower in towers)
            check_deadline()


def works_at(plan: TowerPlan, scale: Fraction, domain: Domain) -> bool:
    """Whether real positions suit the middle."""
    return plan.allows(scale) and isinstance(real_point(Problem(plan, scale, domain)), tuple)


def by_middle(plan: TowerPlan) -> list[list[str]]:
    """The entries, grouped by middle and growth. The fastest come first, then the least asking."""
    groups: dict[tuple[Fraction, frozenset[object]], list[str]] = {}
    for entry, moves in middles(plan).items():
        key = rate(replace(plan, entry=entry)).growth, frozenset(moves)
        groups.setdefault(key, []).append(entry)
    return [groups[key] for key in sorted(groups, key=lambda key: (-key[0], len(key[1])))]


def _completions(
    plan: TowerPlan, entries: list[str], guide: Guide, trials: Trials, effort: int
) -> Iterator[Tower]:
    middle = set(map(str, middles(plan)[plan.entry]))
    bare = plan.with_ends(base_cases={}, top_start={})
    top = safest_top(bare, middle)
    if not top:
        return
    report("seeking a leaf and base cases")
    bottoms = Bottoms(replace(top, base_cases=plan.base_cases), middle, guide, trials)
    while found := bottoms.search(effort):
        report("shrinking the ends")
        least = found
        with stoppable(seconds_left() / 2):  # the rest is for solving
            for smaller in _ever_smaller(found, bare, entries, trials):
                least = smaller
        # Larger ends leave more room, and so may allow smaller values.
        yield from dict.fromkeys(map(with_first_names, [least, found]))


def _ever_smaller(tower: Tower, bare: Tower, entries: list[str], trials: Trials) -> Iterator[Tower]:
    for smaller in shrunk(tower, trials):
        yield (tower := smaller)
    plainer = (
        _with_bottom_of(tower, top)
        for entry in entries[:_PLAINER_TOPS]
        for top in islice(tops(replace(bare, entry=entry)), _PLAINER_TOPS)
    )
    for each in sorted(plainer, key=size)[:_PLAINER_TOPS]:
        if size(each) < size(tower) and trials.works(each):
            yield each
            yield from shrunk(each, trials)
            return


def _with_bottom_of(tower: Tower, top: Tower) -> Tower:
    cases = {
        base: {name: body for name, body in case.items() if name in top.procedures}
        for base, case in tower.base_cases.items()
    }
    base_cases = {base: case for base, case in cases.items() if case}
    return replace(top, leaf=tower.leaf, base_cases=base_cases, own_lowest=tower.own_lowest)
