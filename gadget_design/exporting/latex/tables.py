"""The lists of a large proof as JSON, in place of appendices that nobody would read."""

from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.exporting.theorem.changes import Change
from gadget_design.exporting.theorem.induction import ClaimCase, Induction
from gadget_design.exporting.theorem.lower_bound import lower_bound
from gadget_design.exporting.theorem.trails import Pattern
from gadget_design.model.documents import Table, to_json
from gadget_design.model.tower import Tower


def tables_json(verdict: RepeatingVerdict[Tower], proof: Induction | None) -> str:
    """``docs/formats.md`` describes it."""
    model, bound = verdict.gadget.model, lower_bound(verdict.gadget.model)
    inequalities = [
        {
            "point": str(each.point),
            "source": [*map(str, each.source)],
            "target": [*map(str, each.target)],
            "gain": str(gain),
        }
        for each, gain in zip(verdict.inequalities, verdict.gains, strict=True)
    ]
    document = {
        "schedule": model.to_table()["schedule"],
        "claims": proof and _claims(proof),
        "trails": proof and _trails(proof),
        "inequalities": inequalities,
        "vector": bound and {name: str(worth) for name, worth in bound.worth.items()},
    }
    return to_json(document, compact=True)


def _claims(proof: Induction) -> list[Table]:
    numbers = {lemma: number for number, lemma in enumerate(proof.lemmas, 1)}

    def state(key: str, pattern: Pattern) -> Table:
        if pattern.trail is None:
            return {key: _state(pattern.near)}
        trail = {"trail": proof.trails[pattern.trail], "level": -pattern.gap}
        return {key: _state(pattern.near), f"{key}_trail": trail}

    def written(case: ClaimCase, levels: list[int]) -> Table:
        reasons = [
            f"({r})" if isinstance(r, int) else r and f"[{numbers[r]}]" for _, r in case.steps
        ]
        endless = levels[-1] >= proof.last_level
        return {
            "levels": levels,
            "and_above": endless,
            "reasons": reasons,
            **state("after", case.after),
        }

    return [
        {
            "procedure": lemma.procedure,
            "room": lemma.room,
            **state("before", lemma.before),
            "cases": [written(*case) for case in cases.items()],
        }
        for lemma, cases in proof.lemmas.items()
    ]


def _trails(proof: Induction) -> list[Table]:
    return [
        {
            "floor": trail.floor,
            "bottom": _state(trail.bottoms[0]),
            "layer": _state(trail.layers[0]),
            "rest": proof.trails[trail.rest],
        }
        for trail in proof.trails
    ]


def _state(state: Change) -> dict[str, str | None]:
    return {str(point): cluster and str(cluster) for point, cluster in sorted(state, key=str)}
