"""The clustering that a run on a user's points begins with."""

import re
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from gadget_design.lab.float_kernels import Floats, Ints
from gadget_design.lab.r_kernels import Numbers
from gadget_design.lab.r_kmeans import nearest_centres
from gadget_design.lab.reading.sheet import is_absent, is_numeric
from gadget_design.model.errors import InputError, quoted


class Start(NamedTuple):
    labels: Ints
    names: tuple[str, ...]
    alternates: Ints | None = None  # each point's second nearest centre, if centres were given


def _numbered(k: int) -> tuple[str, ...]:
    return tuple(map(str, range(k)))


def from_labels(names: Sequence[Hashable], count: int) -> Start:
    """Clusters are numbered by value if all labels are whole numbers, else as they first appear."""
    if len(names) != count:
        raise InputError(f"labels: expected one for each of the {count} points, not {len(names)}")
    texts = [re.sub(r"^(\d+)\.0*$", r"\1", str(name)) for name in names]
    if missing := [number for number, text in enumerate(texts, 1) if is_absent(text)]:
        raise InputError(
            f"labels: that of point {missing[0]} is missing ({texts[missing[0] - 1]!r})"
        )
    distinct = list(dict.fromkeys(texts))
    if all(name.isdecimal() and len(name) < 20 for name in distinct):
        distinct.sort(key=int)
    number = {name: index for index, name in enumerate(distinct)}
    return Start(np.array([number[name] for name in texts], np.int64), tuple(distinct))


def doubts(names: Sequence[str], labels: Ints) -> Iterator[str]:
    """Labels that name clusters of their own, and may be slips."""
    spellings: dict[str, str] = {}
    for name in names:
        bare = re.sub(r"(?<=[^\W\d_])[\W_]+|^0+(?=\d)", "", normalize("NFKC", name).casefold())
        if (other := spellings.setdefault(bare, name)) != name:
            yield f"the labels {quoted(other)} and {quoted(name)} look alike, and name two clusters"
    words = [n for n, name in enumerate(names) if not (name.isascii() and is_numeric(name))]
    if words and 2 * np.isin(labels, words).sum() < len(labels):
        yield f"most labels are numbers, but {quoted(names[words[0]])} names a cluster of its own"


def from_centres(points: Floats, centres: Floats) -> Start:
    labels, alternates = nearest_centres(points, centres)
    if not (sizes := np.bincount(labels, minlength=len(centres))).all():
        raise InputError(
            f"centres: no point is nearest to centre {sizes.argmin() + 1}, so its cluster would "
            "start empty; move or drop it"
        )
    return Start(labels, _numbered(len(centres)), alternates)


def from_seed(points: Floats, k: int, generator: np.random.Generator) -> Start:
    """k-means++ (Arthur and Vassilvitskii, 2007). Each chosen point stays in its own cluster."""
    labels, squares = np.zeros(len(points), np.int64), np.full(len(points), np.inf)
    free = np.ones(len(points))
    for cluster in range(k):
        # With fewer distinct points than clusters, duplicates have to serve.
        weights = squares if cluster and squares.any() else free
        chosen = generator.choice(len(points), p=weights / weights.sum())
        new = ((points - points[chosen]) ** 2).sum(axis=1)
        labels[new < squares] = cluster
        labels[chosen], free[chosen] = cluster, 0
        np.minimum(squares, new, out=squares)
    return Start(labels, _numbered(k))


def distinct_points(points: Numbers, enough: int) -> int:
    """How many there are, or ``enough`` if there are at least so many."""
    seen = set()
    for row in points:
        seen.add(tuple(row))
        if len(seen) == enough:
            break
    return len(seen)
