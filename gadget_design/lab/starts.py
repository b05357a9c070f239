"""The clustering that a run on a user's points begins with."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from gadget_design.lab.float_kernels import Floats, Ints, nearest_centres
from gadget_design.lab.sheet import is_missing
from gadget_design.model.errors import InputError


def from_labels(names: Sequence[Hashable], count: int) -> tuple[Ints, tuple[str, ...]]:
    """Clusters are numbered by value if all labels are whole numbers, else as they first appear."""
    if len(names) != count:
        raise InputError(
            f"labels: expected one for each of the {count} points and no header, not {len(names)}"
        )
    texts = [re.sub(r"^(\d+)\.0*$", r"\1", str(name)) for name in names]
    if missing := [number for number, text in enumerate(texts, 1) if is_missing(text)]:
        raise InputError(
            f"labels: that of point {missing[0]} is missing ({texts[missing[0] - 1]!r})"
        )
    distinct = list(dict.fromkeys(texts))
    if all(name.isdecimal() and len(name) < 20 for name in distinct):
        distinct.sort(key=int)
    number = {name: index for index, name in enumerate(distinct)}
    return np.array([number[name] for name in texts], np.int64), tuple(distinct)


def from_centres(points: Floats, centres: Floats) -> Ints:
    labels = nearest_centres(points, centres)
    if not (sizes := np.bincount(labels, minlength=len(centres))).all():
        raise InputError(
            f"centres: no point is nearest to centre {sizes.argmin() + 1}, so its cluster would "
            "start empty; move or drop it"
        )
    return labels


def from_seed(points: Floats, k: int, seed: int) -> Ints:
    """k-means++ (Arthur and Vassilvitskii, 2007). Each chosen point stays in its own cluster."""
    generator = np.random.default_rng(seed)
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
    return labels
