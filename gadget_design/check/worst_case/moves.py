"""All clusterings of the points a ≤ b ≤ c ≤ … of the line, and the moves between them.

For a point p and a set A of other points, put r(A) = (|A|·p - ΣA) / √(|A|·(|A| + 1)). If p leaves
the points A and joins the points B, it gains r(A)² - r(B)², by ``model.method``. That is the
product of r(A) - r(B) and r(A) + r(B), which are linear in the gaps between neighbouring points.
"""

from collections.abc import Iterator
from itertools import permutations
from string import ascii_lowercase
from typing import NamedTuple

from gadget_design.model.method import HARTIGAN

Clustering = str
"""Such as ``ab|ce|d``, in alphabetical order."""

Form = tuple[dict[int, int], ...]
"""The coefficient of each gap; {2: 3, 6: -1} is 3·√2 - √6."""


class Move(NamedTuple):
    """It improves exactly where the product of two forms has this ``sign``."""

    before: Clustering
    after: Clustering
    difference: str  # the forms' names, such as ``c:ab-d``
    total: str  # ``c:ab+d``
    sign: int


class AllMoves:
    def __init__(self, points: int, clusters: int) -> None:
        self.points = ascii_lowercase[:points]
        self.forms: dict[str, Form] = {}
        # In each clustering by name: ``ad`` takes a to the cluster whose first point is d.
        self.from_clustering = {
            _clustering(each): dict(self._moves(each))
            for each in _partitions(self.points, clusters)
        }

    def _moves(self, clusters: list[str]) -> Iterator[tuple[str, Move]]:
        before = _clustering(clusters)
        for source, target in permutations(clusters, 2):
            others = [each for each in clusters if each not in (source, target)]
            for point in source:
                # A point that is alone saves nothing by leaving.
                if rest := source.replace(point, ""):
                    after = _clustering([*others, rest, target + point])
                    first, second = sorted([rest, target])  # a move and its reverse share forms
                    difference = self._named_form(point, first, "-", second)
                    total = self._named_form(point, first, "+", second)
                    sign = 1 if first == rest else -1
                    yield point + target[0], Move(before, after, difference, total, sign)

    def _named_form(self, point: str, first: str, operator: str, second: str) -> str:
        """r(first) ± r(second), times both denominators."""
        name = f"{point}:{first}{operator}{second}"
        first_root, second_root = HARTIGAN.joining(len(first)), HARTIGAN.joining(len(second))
        sign = 1 if operator == "+" else -1
        form = []
        for u, v in zip(self._offset(point, first), self._offset(point, second), strict=True):
            coefficient = {second_root: u}
            coefficient[first_root] = coefficient.get(first_root, 0) + sign * v
            form.append(coefficient)
        self.forms[name] = tuple(form)
        return name

    def _offset(self, point: str, others: str) -> list[int]:
        """|A|·p - ΣA by gaps. A point's position is the sum of the gaps to its left."""
        return [
            sum((point > left_end) - (other > left_end) for other in others)
            for left_end in self.points[:-1]
        ]


def _clustering(clusters: list[str]) -> Clustering:
    return "|".join(sorted("".join(sorted(cluster)) for cluster in clusters))


def _partitions(points: str, clusters: int) -> Iterator[list[str]]:
    """The last point is alone, or joins a cluster of the others."""
    if not points or not clusters:
        if not points and not clusters:
            yield []
        return
    others, last = points[:-1], points[-1]
    for partition in _partitions(others, clusters - 1):
        yield [*partition, last]
    for partition in _partitions(others, clusters):
        for joined in partition:
            yield [each + last if each == joined else each for each in partition]
