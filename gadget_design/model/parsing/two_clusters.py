"""The keys of a model with two clusters."""

from gadget_design.model.errors import InputError
from gadget_design.model.location import Where
from gadget_design.model.numbers import integer
from gadget_design.model.parsing import schedule
from gadget_design.model.parsing.levels import Scope, check_clusters, read_level
from gadget_design.model.parsing.reader import Reader
from gadget_design.model.repeating import Level
from gadget_design.model.steps import Move, Ref, Single
from gadget_design.model.two_clusters import RESERVED, EvenedLevel, TwoClusters

COMMENTS = {
    **schedule.COMMENTS,
    "total_clusters": "All levels share two clusters. Each point has a step and a threshold.",
    "[domain]": "Each level's steps and thresholds are 'scale' times those of the one below. solve "
    "tries whole values from min to max.",
}


class _SharedClusters(Scope):
    def check_cluster(self, cluster: Ref, place: Where, home: Level | None = None) -> None:
        if cluster.level:
            raise InputError.at(place, f"all levels share the two clusters; write {cluster.name}")
        super().check_cluster(cluster, place)

    def move(self, point: Ref, cluster: Ref, place: Where) -> Move:
        return super().move(point, cluster, place)._replace(to=Single(cluster.name))


def read(reader: Reader) -> TwoClusters:
    faults = reader.faults
    heading = reader.heading(("gadget", "schedule"), ("total_clusters",))
    reader.expect_keys("schedule", ("entry", "procedures"), ("base",))
    if reader.field("total_clusters", integer, 2) != 2:
        faults.add("total_clusters", "only 2 is possible; leave it out for a number that grows")
    level = read_level(reader, "gadget")
    if len(level.clusters) not in (0, 2):
        faults.add("gadget.clusters", f"expected two, not {len(level.clusters)}")
    for name in filter(RESERVED.fullmatch, level.points):
        faults.add("gadget.points", f"{name} names a point that never moves; choose another")
    if not (level.points and level.clusters):
        faults.raise_any()  # or every step would be a fault too
    scope = _SharedClusters(level)
    check_clusters(reader, scope, "gadget.start", level.start, level)
    start: dict[str, Ref] = {point: Single(to.name) for point, to in level.start.items()}
    gadget = EvenedLevel(level.points, level.clusters, start)
    model = TwoClusters(**heading, **schedule.read_schedule(reader, scope), gadget=gadget)
    if model.schedule.renames:
        faults.add("schedule", "the two clusters keep their names; drop what follows a ';'")
    if not faults.found:
        faults.attempt(lambda: schedule.check_calls_on_one_level(model.schedule))
    return model
