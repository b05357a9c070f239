"""Small changes to the ends of a tower, and their size."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import chain, count

from gadget_design.model.repeating import Level
from gadget_design.model.steps import Call, Procedures, Ref, Step
from gadget_design.model.tower import Tower

Body = tuple[Step, ...]
Bodies = Mapping[tuple[str, int], Body]
"""By procedure and level."""


def size(tower: Tower) -> int:
    """Roughly, the number of things that its ends name."""
    bodies = [body for case in tower.base_cases.values() for body in case.values()]
    own_positions = len(tower.position_names) - len(tower.points)
    return (
        len(tower.leaf.points)
        + len(tower.top_start)
        + len(tower.procedures)
        + sum(1 + len(body) for body in bodies)
        + 2 * own_positions
    )


def body_on(tower: Tower, procedure: str, level: int) -> Body:
    return tuple(step for step, _ in tower.schedule.written(procedure, level))


def with_bodies(tower: Tower, bodies: Bodies) -> Tower:
    """With base cases that give procedures these steps on these levels, and change nothing else."""
    highest = max([tower.schedule.last_base_level, *(level for _, level in bodies)])
    cases: dict[int, Procedures] = {}
    for name, above in tower.procedures.items():
        for level in range(highest, 0, -1):
            body = bodies[name, level] if (name, level) in bodies else body_on(tower, name, level)
            if body != above:
                cases.setdefault(level, {})[name] = body
            above = body
    return replace(tower, base_cases=dict(sorted(cases.items())))


def with_step(tower: Tower, procedure: str, level: int, number: int, *steps: Step) -> Tower:
    """With these steps in place of one, on one level. Steps are numbered from 1."""
    body = body_on(tower, procedure, level)
    return with_bodies(tower, {(procedure, level): (*body[: number - 1], *steps, *body[number:])})


def with_leaf_point(tower: Tower, cluster: Ref) -> Tower:
    """With one more point in a cluster of an instance. If that is new, it joins the leaf."""
    leaf = tower.leaf
    name = fresh("fghijk", (*tower.points, *tower.procedures))
    clusters = leaf.clusters
    if cluster.level == 0 and cluster.name not in clusters:
        clusters += (cluster.name,)
    start = leaf.start | {name: cluster}
    wider = replace(tower, leaf=Level((*leaf.points, name), clusters, start, leaf.weights))
    if cluster.level >= tower.least_gadgets:
        # Levels with positions of their own are in every instance, and so are their clusters.
        return replace(wider, own_lowest=cluster.level)
    return wider


def with_first_names(tower: Tower) -> Tower:
    """Its leaf's points get the first names that are free. No step may name them."""
    bare = replace(tower, leaf=Level((), tower.leaf.clusters, {}))
    for cluster in tower.leaf.start.values():
        bare = with_leaf_point(bare, cluster)
    return bare


def fresh_cluster(tower: Tower) -> Ref:
    """One that the leaf could have too."""
    return Ref(fresh("DEFGH", tower.gadget.clusters + tower.leaf.clusters))


def fresh(names: Iterable[str], taken: Collection[str]) -> str:
    """The first of some names that is not taken, or else the first one with a number."""
    first, *others = names
    numbered = (f"{first}{number}" for number in count(2))
    return next(name for name in chain([first], others, numbered) if name not in taken)


def called(tower: Tower, highest: int) -> set[tuple[str, int]]:
    """Each procedure with each level up to ``highest`` on which some instance calls it."""
    schedule = tower.schedule
    far = max(highest, schedule.last_base_level) + schedule.call_depth
    calls = [(tower.entry, level) for level in range(1, far + 1)]
    calls += ((name, level) for name in schedule.recurring for level in range(highest + 1, far + 1))
    met = set(calls)
    for name, level in calls:
        for step in body_on(tower, name, level):
            if isinstance(step, Call) and level + step.level >= 1:
                call = step.procedure, level + step.level
                if call not in met:
                    met.add(call)
                    calls.append(call)
    return {(name, level) for name, level in met if level <= highest}
