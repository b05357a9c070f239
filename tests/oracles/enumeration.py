"""The best gadgets of a small box, by trying every tuple."""

from functools import cache
from itertools import pairwise, product

from helpers import TINY

from oracles import definition


@cache
def small_gadgets(scale, margin):
    box = product(range(-3, 4), repeat=4)
    return [point for point in box if definition.works(TINY, point, scale, 4, margin)]


def by_brute_force(scales, bounds, options):
    names, found = ["x", "y", "z", "t"], []
    for scale in scales:
        for point in small_gadgets(scale, options["margin"]):
            value = dict(zip(names, point, strict=True))
            x = definition.positions(TINY, point, scale, 10)
            if (
                bounds[0] <= min(point) <= max(point) <= bounds[1]
                and all(value[name] == fixed for name, fixed in options["fix"].items())
                and all(value[a] < value[b] for a, b in pairwise(options["order"]))
                and (not options["distinct"] or len(set(x.values())) == len(x))
            ):
                size = (
                    max(map(abs, point))
                    if options["objective"] == "max"
                    else sum(v * v for v in point)
                )
                key = [size, (abs(scale), scale < 0)][:: -1 if options["smallest_scale"] else 1]
                found.append((key, [-v for v in point], scale, point))
    seen, ranked = set(), []
    for *_, scale, (x, y, z, t) in sorted(found):
        shape = (y - x, z - x, t - (1 - scale) * x)
        if not options["up_to_symmetry"] or (scale, shape) not in seen:
            ranked.append((scale, (x, y, z, t)))
        seen |= {(scale, shape), (scale, tuple(-v for v in shape))}
    return ranked
