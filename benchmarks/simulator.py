"""The simulator beside a plain Fraction loop over the same moves."""

from collections import defaultdict
from fractions import Fraction

from measure import command, seconds

from gadget_design import load_solution, simulate
from gadget_design.model.gadget import Gadget
from gadget_design.model.steps import Ref

GADGETS = 16


def fraction_loop(gadget: Gadget, moves: list[tuple[Ref, Ref]]) -> None:
    """The gain by its formula, with each cluster's size and sum kept up to date."""
    position, where = gadget.instance(GADGETS), gadget.model.start(GADGETS)
    size: defaultdict[Ref, int] = defaultdict(int)
    total: defaultdict[Ref, Fraction] = defaultdict(Fraction)
    for point, cluster in where.items():
        size[cluster] += 1
        total[cluster] += position[point]
    for point, to in moves:
        x, source = position[point], where[point]
        s, t = size[source], size[to]
        saved = Fraction(s, s - 1) * (x - total[source] / s) ** 2
        assert saved - Fraction(t, t + 1) * (x - total[to] / t) ** 2 > 0
        where[point], size[source], size[to] = to, s - 1, t + 1
        total[source] -= x
        total[to] += x


def main() -> None:
    elapsed, megabytes = command("simulate", "paper", "--levels", 20)
    print(f"20 gadgets: {elapsed:.2f} s, {megabytes:.0f} MB")
    gadget = load_solution("paper")
    moves = [(move.point, move.to) for move in gadget.model.plan(GADGETS).moves()]
    plain = seconds(lambda: fraction_loop(gadget, moves), 5)
    ours = seconds(lambda: simulate(gadget, GADGETS), 5)
    print(f"{len(moves):,} moves: Fraction loop {plain:.3f} s, simulator {ours:.3f} s")
    print(f"ratio {plain / ours:.1f}")


if __name__ == "__main__":
    main()
