"""What ``worst`` is asked."""

import math
from typing import NamedTuple

from gadget_design.check.worst_case import certificate
from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError
from gadget_design.model.numbers import bounded, readable

AIMS = ("longest", "shortest")
MAX_CLUSTERINGS = 100_000
MAX_POINTS = 26
_MOST_POINTS_COUNTED = 1_000


class Question(NamedTuple):
    points: int
    clusters: int
    aim: str
    dimension: int

    @property
    def shortest(self) -> bool:
        return self.aim == "shortest"

    @property
    def name(self) -> str:
        return f"{self.aim}-{self.points}-{self.clusters}"

    @property
    def clusterings(self) -> int:
        """Stirling's number of the second kind, by inclusion and exclusion."""
        k = self.clusters
        onto: int = sum((-1) ** j * math.comb(k, j) * (k - j) ** self.points for j in range(k))
        return onto // math.factorial(k)


def read_question(
    points: object, clusters: object, aim: object, dimension: object, by_rule: bool = False
) -> Question:
    count = bounded(points, "points", 3, _MOST_POINTS_COUNTED)
    question = Question(
        points=count,
        # With one cluster, or one for each point, nothing can move.
        clusters=bounded(clusters, "clusters", 2, count - 1),
        aim=documents.choice(aim, "aim", AIMS),
        dimension=bounded(dimension, "dimension", 1, limits.DIMENSION),
    )
    if question.clusterings > MAX_CLUSTERINGS and not by_rule:
        raise InputError(
            f"{count} points have {readable(question.clusterings)} clusterings into "
            f"{question.clusters} clusters, and each try goes through them all; the limit is "
            f"{MAX_CLUSTERINGS:,}"
        )
    bounded(count, "points", 3, MAX_POINTS)
    return question


def require_provable(question: Question, rule: str | None = None) -> None:
    if rule is not None:
        raise InputError(
            "certify: a proof knows which moves improve, and not which of them a rule makes; "
            "without the rule, it bounds the runs of every rule"
        )
    if question.dimension > 1:
        raise InputError(
            "certify: only on the line is a gain a product of linear forms, so there is no proof "
            f"in dimension {question.dimension}"
        )
    if (
        question.points > certificate.MAX_POINTS
        or question.clusterings > certificate.MAX_CLUSTERINGS
    ):
        raise InputError(
            f"certify: the limits are {certificate.MAX_POINTS} points and "
            f"{certificate.MAX_CLUSTERINGS:,} clusterings, and here are {question.points} points "
            f"with {question.clusterings:,} clusterings"
        )
