"""Equations that the steps of a gadget with two clusters must meet exactly.

Take a procedure that moves points both ways on all lower levels. Those moves push only while z is
as small as their own level. So each call of it must begin with the same z, apart from a constant:
whatever the levels above it add must cancel. No finite set of single moves says that, so a search
over the reals would never land on such steps by itself. The equations only guide that search. No
certificate uses them.
"""

from fractions import Fraction

from gadget_design.check.forms import Form, primitive
from gadget_design.check.two_clusters.pushes import Runs, Tally, ample_gadgets
from gadget_design.check.two_clusters.turns import check_turns
from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Number
from gadget_design.model.steps import Call
from gadget_design.model.two_clusters import TwoClusters


def cancellations(model: TwoClusters, scale: Fraction) -> list[Form]:
    """Forms that must be 0."""
    if abs(scale) <= 1:
        return []
    count, zero = len(model.variables), (0,) * len(model.variables)
    units = [tuple(int(k == index) for k in range(count)) for index in range(count)]
    columns = [_mismatches(Runs(Gadget(model, scale, unit))) for unit in units[::2]]
    rows = ([x for each in row for x in (each, 0)] for row in zip(*columns, strict=True))
    return sorted({primitive(row)[0] for row in rows} - {zero})


def _mismatches(runs: Runs) -> list[Number]:
    """Between the calls of each such procedure. Those a period higher give the constant."""
    model, period = runs.model, check_turns(runs.model)
    lowest, rise, found = 2 * period.stop, len(period), []
    begins: dict[tuple[str, int], tuple[Tally, Tally]] = {}

    def arrive(name: str, level: int, low: Tally, high: Tally) -> None:
        first = begins.setdefault((name, level), (low, high))
        here, higher = (runs.tally(Call(name, 0), level + up).moves for up in (0, rise))
        if higher - here > rise * len(model.points):
            found.append(high.z - low.z - (first[1].z - first[0].z))

    for level in reversed(range(lowest, lowest + ample_gadgets(model) + rise)):
        arrive(model.entry, level, Tally(), Tally())
        for name in (name for name in model.procedures if (name, level) in begins):
            low, high = begins[name, level]
            both = runs.steps(name, level, low), runs.steps(name, level + rise, high)
            for (step, _, low), (_, _, high) in zip(*both, strict=True):
                if isinstance(step, Call):
                    arrive(step.procedure, level + step.level, low, high)
    return found
