"""Names and references as a model file spells them, and what each may stand for."""

import re
import unicodedata
from collections.abc import Collection

from gadget_design.model import limits
from gadget_design.model.documents import items, text
from gadget_design.model.errors import InputError, quoted, unknown
from gadget_design.model.model import Level, Move, Ref, Single, Step
from gadget_design.model.numbers import MINUS_SIGNS

_NAME = r"[^\W\d]\w*'*"
REF = re.compile(rf"({_NAME})\s*(?:\[\s*([+-]?[0-9]{{1,9}})\s*\])?")


class Names:
    """What a reference may name. One level down from a gadget may be the leaf."""

    def __init__(self, gadget: Level, leaf: Level) -> None:
        self.gadget, self.leaf = gadget, leaf
        self.procedures: Collection[str] = ()
        self.steps: dict[str, Step] = {}  # those read so far, as large schedules repeat them
        self.away: dict[str, Ref] = {}  # the second cluster of each point that swings

    def check_cluster(self, cluster: Ref, place: str, home: Level | None = None) -> None:
        known = (home or self.gadget).clusters if cluster.level == 0 else self.gadget.clusters
        if cluster.level < 0:
            known = tuple(dict.fromkeys(known + self.leaf.clusters))
        if cluster.name not in known:
            raise InputError(f"{place}: {unknown('cluster', cluster.name, known)}")

    def move(self, point: Ref, cluster: Ref, place: str) -> Move:
        known = self.gadget.points + (self.leaf.points if point.level < 0 else ())
        if point.name in self.leaf.points and point.level == 0:
            raise InputError(
                f"{place}: {point} is in the leaf; only level 1 moves it, as {point}[-1]"
            )
        if point.name not in known:
            raise InputError(f"{place}: {unknown('point', point.name, known)}")
        if point.level > 0:
            raise InputError(f"{place}: {point} is on a higher level; move it from there")
        self.check_cluster(cluster, place)
        return Move(point, cluster)

    def procedure(self, name: str, place: str) -> str:
        if name not in self.procedures:
            if name in self.gadget.points:
                raise InputError(f"{place}: {name} is a point; a move reads '{name} -> CLUSTER'")
            raise InputError(f"{place}: {unknown('procedure', name, self.procedures)}")
        return name


class SingleClusterNames(Names):
    """For a model whose levels all share the same clusters."""

    def check_cluster(self, cluster: Ref, place: str, home: Level | None = None) -> None:
        if cluster.level:
            raise InputError(f"{place}: all levels share the two clusters; write {cluster.name}")
        super().check_cluster(cluster, place)

    def move(self, point: Ref, cluster: Ref, place: str) -> Move:
        return super().move(point, cluster, place)._replace(to=Single(cluster.name))


def tidy(value: object, place: str) -> str:
    return unicodedata.normalize("NFC", text(value, place)).translate(MINUS_SIGNS).strip()


def read_name(value: object, place: str) -> str:
    name = tidy(value, place)
    if not re.fullmatch(_NAME, name) or len(name) > limits.NAME_LENGTH:
        raise InputError(
            f"{place}: {quoted(value)} is not a name; use a letter, then letters, digits or _ "
            f"({limits.NAME_LENGTH} at most)"
        )
    return name


def read_names(value: object, place: str) -> tuple[str, ...]:
    listed = items(value, place)
    if not 1 <= len(listed) <= limits.POINTS:
        raise InputError(f"{place}: expected 1 to {limits.POINTS} names, not {len(listed)}")
    names = tuple(read_name(item, place) for item in listed)
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{place}: {repeated[0]} appears twice; rename one")
    return names


def read_ref(value: object, place: str) -> Ref:
    match = REF.fullmatch(tidy(value, place))
    if not match:
        raise InputError(f"{place}: cannot read {quoted(value)}; expected NAME or NAME[-1]")
    ref = Ref(match[1], int(match[2] or 0))
    if abs(ref.level) > limits.REACH:
        raise InputError(f"{place}: {ref} reaches too far; the limit is {limits.REACH} levels")
    return ref
