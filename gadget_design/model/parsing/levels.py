"""The points and clusters of a level, and what a step may name."""

from collections.abc import Collection
from functools import partial

from gadget_design.model import limits
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.errors import InputError, unknown
from gadget_design.model.location import Where, location
from gadget_design.model.numbers import bounded
from gadget_design.model.parsing.names import read_names, read_ref
from gadget_design.model.parsing.reader import Reader
from gadget_design.model.repeating import NO_LEVEL, Level
from gadget_design.model.steps import Move, Ref


def read_level(reader: Reader, key: str, optional: Collection[str] = ()) -> Level:
    place = location(key)
    reader.expect_keys(place, ("points", "clusters", "start"), optional)
    points = reader.field(place / "points", read_names, ())
    clusters = reader.field(place / "clusters", read_names, ())
    if TRANSLATION in points:
        reader.faults.add(place / "points", f"the name {TRANSLATION} is taken; choose another")
    if not points:
        return Level(points, clusters, {})
    start = reader.for_points(place / "start", points, read_ref, required=True)
    read_weight = partial(bounded, least=1, most=limits.WEIGHT)
    weights = reader.for_points(place / "weights", points, read_weight)
    level = Level(
        points, clusters, start, {p: weight for p, weight in weights.items() if weight > 1}
    )
    if level.size > limits.WEIGHT:
        excess = f"a level may weigh {limits.WEIGHT:,}, not {level.size:,}"
        reader.faults.add(place / "weights", excess)
    return level


class Scope:
    """What a reference may name. One level down from a gadget may be the leaf."""

    def __init__(self, gadget: Level, leaf: Level = NO_LEVEL) -> None:
        self.gadget = gadget
        self.leaf = leaf
        self.procedures: Collection[str] = ()
        self.away: dict[str, Ref] = {}  # the second cluster of each point that swings

    def check_cluster(self, cluster: Ref, place: Where, home: Level | None = None) -> None:
        """``home`` is the level that names the cluster; by default a gadget."""
        if cluster.level < 0:
            known = tuple(dict.fromkeys(self.gadget.clusters + self.leaf.clusters))
        elif cluster.level == 0 and home:
            known = home.clusters
        else:
            known = self.gadget.clusters
        if cluster.name not in known:
            raise InputError.at(place, unknown("cluster", cluster.name, known))

    def move(self, point: Ref, cluster: Ref, place: Where) -> Move:
        known = self.gadget.points + (self.leaf.points if point.level < 0 else ())
        if point.name in self.leaf.points and point.level == 0:
            raise InputError.at(
                place, f"{point} is in the leaf; only level 1 moves it, as {point}[-1]"
            )
        if point.name not in known:
            raise InputError.at(place, unknown("point", point.name, known))
        if point.level > 0:
            raise InputError.at(place, f"{point} is on a higher level; move it from there")
        self.check_cluster(cluster, place)
        return Move(point, cluster)

    def procedure(self, name: str, place: Where) -> str:
        if name in self.procedures:
            return name
        if name in self.gadget.points:
            raise InputError.at(place, f"{name} is a point; a move reads '{name} -> CLUSTER'")
        raise InputError.at(place, unknown("procedure", name, self.procedures))


def check_clusters(
    reader: Reader, scope: Scope, key: str, clusters: dict[str, Ref], home: Level
) -> None:
    """Of a table that gives points a cluster."""
    for point, cluster in clusters.items():
        reader.faults.attempt(partial(scope.check_cluster, cluster, location(key) / point, home))
