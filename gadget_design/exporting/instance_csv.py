"""An instance with its starting clusters, as a table that R, pandas and ``run`` read as numbers."""

from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import chain, islice

from gadget_design.lab.exact_clustering import ExactClustering
from gadget_design.lab.instance import gadget_instance
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.method import LLOYD

ROUNDED_DIGITS = 40
_MOVES_TRIED = 100
_LARGEST_INTEGER = 2**63 - 1  # pandas reads a larger one as text, unless it has a decimal point


def instance_csv(gadget: Gadget, gadgets: int | None) -> str:
    """Names begin with a letter or _ and hold no comma or quote, so they need no escaping."""
    instance = gadget_instance(gadget, gadgets)
    rows = zip(instance.point_names, instance.points, instance.labels, strict=True)
    written = cache(lambda x: _row(Fraction(c, instance.unit) for c in x))
    return f"point,{_axes(gadget)},cluster,cluster_name\n" + "".join(
        f"{name},{written(x)},{cluster},{instance.cluster_names[cluster]}\n"
        for name, x, cluster in rows
    )


def centres_csv(gadget: Gadget, gadgets: int | None) -> str:
    """Centres whose nearest-centre clustering is on the run, for programs that start from them."""
    instance = gadget_instance(gadget, gadgets)
    state = ExactClustering(instance)
    number = {name: n for n, name in enumerate(instance.cluster_names)}
    moves = islice(gadget.model.plan(gadgets).moves(), _MOVES_TRIED)
    for move in chain(moves, [None]):
        movers = [
            p for p, name in enumerate(instance.point_names) if move and name == move.point.label
        ]
        due = {(p, number[move.to.label]) for p in movers if move}
        # The means of a state are nearest to its own members, or to those of the next state.
        nearer = {(m.point, m.target) for p in state.kinds() for m in state.improvements(p, LLOYD)}
        if nearer <= due:
            rows = (_row(Fraction(x) / state.unit for x in mass.centre) for mass in state.masses)
            return "".join(f"{row}\n" for row in (_axes(gadget), *rows))
        for point, target in due:
            state.move(point, target)
    raise InputError(
        f"centres: in none of the run's first {_MOVES_TRIED} states is each point nearest to "
        "its own cluster's mean; start from the labels of --to csv"
    )


def _axes(gadget: Gadget) -> str:
    return ",".join("xyz"[k] if k < 3 else f"x{k + 1}" for k in range(gadget.model.dimension))


def _row(numbers: Iterable[Fraction]) -> str:
    return ",".join(map(decimal_text, numbers))


def decimal_text(number: Fraction) -> str:
    """Exact where the decimals end, and otherwise rounded to many more digits than a float has."""
    top, bottom = number.as_integer_ratio()
    if bottom == 1:
        return str(top) if abs(top) <= _LARGEST_INTEGER else f"{top}.0"
    places = bottom.bit_length()
    ends = pow(10, places, bottom) == 0
    with localcontext(prec=top.bit_length() + places if ends else ROUNDED_DIGITS):
        return f"{Decimal(top) / bottom:f}"
