"""Verdicts in words, for the kinds with levels."""

from fractions import Fraction

from gadget_design.check.repeating import formula
from gadget_design.check.repeating.inequality import LevelRival
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.cli import wording
from gadget_design.model.documents import Table
from gadget_design.model.numbers import brief
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Ref

_TERMS_SHOWN = 6
_HIGHEST_DEGREE_SHOWN = 12
_FAILURES_SHOWN = 5


def shape(model: Repeating) -> dict[str, int]:
    return {
        "points": model.gadget.size,
        "clusters": len(model.gadget.clusters),
        "procedures": len(model.procedures),
    }


def keys(verdict: RepeatingVerdict) -> Table:
    return {
        "total_clusters": verdict.gadget.model.total_clusters,
        "rival": rival_table(verdict),
        "growth": verdict.growth,
        "base": verdict.base,
        "polynomial": verdict.length.polynomial,
        "exponential": verdict.length.exponential,
        "failing": list(map(str, verdict.failing)),
        "first_failing_gadgets": verdict.first_failing_gadgets,
    }


def record_keys(verdict: RepeatingVerdict) -> Table:
    """For a line among other constructions."""
    model = verdict.gadget.model
    figures = {"base": verdict.base, "growth": verdict.growth}
    return figures | shape(model) | wording.kind(verdict) | {"total_clusters": model.total_clusters}


def refuted(verdict: RepeatingVerdict) -> list[str]:
    level = verdict.gadget.model.lowest_level
    lines = [
        f"Invalid. The smallest m that shows it is {verdict.first_failing_gadgets}.",
        f"These moves must gain more than 0; gains are scaled down to level {level}:",
    ]
    failing = sorted(verdict.failing, key=lambda each: each.first_gadgets)
    for each in failing[:_FAILURES_SHOWN]:
        gains = f"{each.move} ({each.place}) gains {brief(verdict.gain_of[each])}"
        lines.append(
            f"  {gains}, first with m = {each.first_gadgets}: {each.described(verdict.gadget)}"
        )
    if len(failing) > _FAILURES_SHOWN:
        lines.append(f"  and {len(failing) - _FAILURES_SHOWN:,} more; --details lists them")
    return lines


def by_inequalities(verdict: RepeatingVerdict) -> str:
    return _proved(verdict, f"{len(verdict.gains):,} exact inequalities")


def by_induction(verdict: RepeatingVerdict) -> str:
    return _proved(verdict, "exact induction over the levels")


def _proved(verdict: RepeatingVerdict, grounds: str) -> str:
    least = verdict.gadget.model.least_gadgets
    replayed = (
        f"; replayed for m = {least} to {verdict.replayed}" if verdict.replayed >= least else ""
    )
    return f"Valid for every m ≥ {least}, by {grounds}{replayed}."


def rival_table(verdict: RepeatingVerdict) -> Table | None:
    """A rival that improves, as it stands in the smallest instance that has any."""
    rival = verdict.rival
    if not isinstance(rival, LevelRival):
        return None

    def label(ref: Ref) -> str:
        return ref.up(rival.unit).label

    return {
        "gadgets": rival.first_gadgets,
        "point": label(rival.point),
        "from": label(rival.leaves),
        "to": label(rival.joins),
        "source": list(map(label, rival.source)),
        "target": list(map(label, rival.target)),
        "gain": str(verdict.forcing.gain),
    }


def forcing_lines(verdict: RepeatingVerdict) -> list[str]:
    model, found = verdict.gadget.model, verdict.forcing
    if rival := rival_table(verdict):
        source, target = (", ".join(rival[key]) for key in ("source", "target"))
        return [
            f"Not forced. The smallest m with a rival is {rival['gadgets']}:",
            f"  where {rival['from']} = {{{source}}} and {rival['to']} = {{{target}}},",
            f"  {rival['point']} -> {rival['to']} gains {brief(Fraction(rival['gain']))}, "
            "and is not the designed move.",
        ]
    if not verdict.forced:
        return [f"Not proved forced: {found.doubt}."]
    lines = [
        f"Forced for every m ≥ {model.least_gadgets} under {model.method.title}: "
        "no other move ever improves, and the run ends in a local optimum.",
        f"  {found.listed:,} rivals up to {found.distance} levels apart are checked exactly, "
        "and all further ones bounded.",
    ]
    if verdict.watched >= model.least_gadgets:
        lines.append(
            f"  The simulator tried every point against every cluster up to m = {verdict.watched}."
        )
    return lines


def growth_line(verdict: RepeatingVerdict) -> str:
    if verdict.length.exponential:
        return (
            f"Each level makes the run {verdict.growth} times as long: about {verdict.base}^n "
            "moves on n points."
        )
    return (
        "The run's length is not exponential." if verdict.gains else "The schedule makes no move."
    )


def facts(verdict: RepeatingVerdict) -> list[str]:
    model, length = verdict.gadget.model, verdict.length
    order = len(length.first_terms)
    if closed := formula.closed_form(length):
        late = length.first_gadgets > model.least_gadgets
        moves = f"{closed} for m ≥ {length.first_gadgets}" if late else closed
    else:
        first = ", ".join(map(str, length.first_terms[:_TERMS_SHOWN]))
        moves = f"{first}, ... from m = {length.first_gadgets} on, by "
        if order <= _TERMS_SHOWN:
            moves += f"M(m) = {formula.recurrence_text(length)}"
        else:
            moves += f"a recurrence of order {order}"
    if not length.exponential:
        growth = f"{verdict.growth:g}, not exponential"
    elif len(length.polynomial) - 1 <= _HIGHEST_DEGREE_SHOWN:
        growth = (
            f"{verdict.growth}, the largest root of {formula.polynomial_text(length.polynomial)}"
        )
    else:
        degree = len(length.polynomial) - 1
        growth = f"{verdict.growth}, the largest root of a polynomial of degree {degree} (--json)"
    if pair := verdict.coincidence:
        apart = f"where {pair[0].label} and {pair[1].label} coincide"
    else:
        apart = "with every copy of a weighted one counted" if model.weighted else "all distinct"
    return [
        f"  points    {formula.per_level(model.point_count)}, {apart}",
        f"  clusters  {formula.per_level(model.cluster_count)}",
        f"  moves     {moves}",
        f"  growth    {growth}",
        f"  base      {verdict.base}",
    ]
