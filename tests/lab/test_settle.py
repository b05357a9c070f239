"""The rule settle, and each bound of docs/settle.md, against the definition of the cost."""

import json
import math
import random
from collections import Counter
from fractions import Fraction
from itertools import groupby, pairwise, product
from pathlib import Path
from typing import NamedTuple

import pytest
from helpers import lines
from oracles.definition import gain

from gadget_design import InputError, compare, run, smooth
from gadget_design.lab import settle
from gadget_design.lab.watch import Watch

JUMPER = [0, 7, 7, 7, 7, 7, 9], [0, 0, 0, 0, 0, 0, 1]


class Stage(NamedTuple):
    name: str
    side: int
    moves: list  # each a position, a point and a gain
    clusters: list  # their positions afterwards, from left to right


def scattered(draw):
    """With coinciding points, singletons, and 60 orders of magnitude."""
    position = draw.choice(
        [
            lambda: draw.randint(0, 3),
            lambda: draw.randint(-99, 99),
            lambda: draw.choice((-1, 1)) * draw.random() * 10.0 ** draw.randint(-30, 30),
            lambda: draw.choice((-1e30, 0, 1e30)) + draw.randint(0, 9) * draw.choice((1e-30, 2e14)),
        ]
    )
    n = draw.randint(2, 12)
    k = draw.randint(1, n)
    return [position() for _ in range(n)], [*range(k), *draw.choices(range(k), k=n - k)]


def jumpy(draw):
    """Groups at two scales. In each, a lone point lies before a bulk and a small cluster."""
    clusters = []
    for scale in (1, 2.0**190)[: draw.randint(1, 2)]:
        size, gap = draw.choice([(1, 270), (1, 200), (2, 140)])
        lone, bulk, small = [0], [1000] * (4 + 3 * size) + [999], [1000 + gap, 1005 + gap][:size]
        group = draw.choice([[lone + bulk, small], [[-1300, *lone], bulk, small]])
        unit = draw.choice((-1, 1)) * scale
        clusters += ([(9000 + x) * unit for x in cluster] for cluster in group)
    labels = [number for number, cluster in enumerate(clusters) for _ in cluster]
    return [x for cluster in clusters for x in cluster], labels


def inputs(count):
    draw = random.Random(0)
    for make in (scattered, scattered, jumpy) * count:
        points, labels = make(draw)
        order = draw.sample(range(len(points)), len(points))
        yield [float(points[n]) for n in order], [labels[n] for n in order]


def members(points, labels, cluster, but=None):
    return [x for n, x in enumerate(points) if labels[n] == cluster and n != but]


def gain_of(points, labels, point, target):
    others = members(points, labels, labels[point], but=point)
    return gain(points[point], others, members(points, labels, target))


def rounding(points, labels, point, exact):
    """It is relative to what the point saves by leaving, whatever the scale of the others."""
    return (
        0
        if exact
        else 1e-14 * gain(points[point], members(points, labels, labels[point], point), [])
    )


def is_contiguous(clusters):
    return all(left[-1] <= right[0] for left, right in pairwise(clusters))


@pytest.fixture
def staged(monkeypatch):
    """Runs the rule, sees that each move gains what it says, and gives the run with its stages."""
    calls, told, for_numbers = [], [], settle.for_numbers

    def noting(points, kernel):
        def call(line, *arguments):
            calls.extend((kernel.__name__, side) for side in arguments[:1])
            return for_numbers(points, kernel)(line, *arguments)

        return call

    monkeypatch.setattr(settle, "for_numbers", noting)
    monkeypatch.setattr(Watch, "made", lambda _, count, moves: told.append(list(moves)))

    def follow(points, labels, exact):
        calls.clear()
        told.clear()
        points, labels, stages = list(map(Fraction, points)), list(labels), []
        given = points if exact else list(map(float, points))
        end = run(given, labels=labels, rule="settle", exact=exact, trace="moves.jsonl")
        for (name, side), moves in zip(calls, told, strict=True):
            for point, target, said in moves:
                true = gain_of(points, labels, point, target)
                assert true > 0
                assert abs(said - true) <= rounding(points, labels, point, exact)
                labels[point] = target
            clusters = [sorted(members(points, labels, cluster)) for cluster in set(labels)]
            clusters.sort(key=lambda cluster: (cluster[0], cluster[-1]))
            stages.append(Stage(name, side, [(points[m[0]], m[0], m[2]) for m in moves], clusters))
        assert end.labels == tuple(labels)
        for point, target in product(range(len(points)), set(labels)):
            if target != labels[point]:
                assert gain_of(points, labels, point, target) <= rounding(
                    points, labels, point, exact
                )
        return end, stages

    return follow


def check_gathering(stages, n, k):
    assert [stage.name for stage in stages] == ["gather"] * (k - 1)
    for stage in stages:
        assert len({point for _, point, _ in stage.moves}) == len(stage.moves) <= n
    assert not stages or is_contiguous(stages[-1].clusters)


def check_settling(stages, n, k):
    assert [side for side, _ in groupby(stage.side for stage in stages)] == [1, -1]
    assert sum(len(stage.moves) for stage in stages) <= 2 * (k - 1) * (n - k)
    assert all(is_contiguous(stage.clusters) for stage in stages)
    for left, right in pairwise(stages[-1].clusters):
        # The order of clusters that lie at one position is the rule's own choice.
        for x, rest, target in ((left[-1], left[:-1], right), (right[0], right[1:], left)):
            twins = [each for each in stages[-1].clusters if set(each) == set(target)]
            assert min(gain(x, rest, twin) for twin in twins) <= 1e-14 * gain(x, rest, [])


def check_jump_round(stage, n, least_span):
    (x, _, _), *_, (z, _, last_gain) = stage.moves
    assert len(stage.moves) <= n / 2
    assert last_gain > (z - x) ** 2 / 3
    assert (z - x) * stage.side >= least_span
    assert [x] in stage.clusters
    assert is_contiguous(stage.clusters)


@pytest.mark.parametrize("exact", [True, False])
def test_each_stage_keeps_the_bounds_of_its_lemma(staged, exact):
    seen = Counter()
    for points, labels in inputs(20):
        end, stages = staged(points, labels, exact)
        n, k, xs = len(points), len(set(labels)), sorted(map(Fraction, points))
        spans = [b - a for i, a in enumerate(xs) for b in xs[i + 3 :] if b > a]
        check_gathering(stages[: k - 1], n, k)
        for name, group in groupby(stages[k - 1 :], lambda stage: stage.name):
            if name == "shift":
                check_settling(list(group), n, k)
        rounds = [stage for stage in stages if stage.name == "jump_round" and stage.moves]
        for stage in rounds:
            check_jump_round(stage, n, min(spans))
            seen["long round"] += len(stage.moves) > 2
        assert end.jumps == len(rounds) < math.comb(n - 1, k - 1)
        assert not rounds or end.jumps <= n * ((xs[-1] - xs[0]) / min(spans)) ** 2
        assert sum(len(stage.moves) for stage in stages) <= 3 * n * k * (end.jumps + 1)
        assert end.converged
        seen.update((s.name, s.side) for s in stages[k - 1 :] if s.moves)
        seen["several jumps"] += end.jumps > 1
    assert len(seen) == 6
    assert min(seen.values()) >= 2


@pytest.mark.parametrize("origin", [0, 1e12])
def test_floats_make_the_same_moves_as_exact_arithmetic(origin):
    draw = random.Random(1)
    points, labels = [origin + draw.gauss() for _ in range(300)], [n % 7 for n in range(300)]
    fast = run(points, labels=labels, rule="settle")
    exact = run(list(map(Fraction, points)), labels=labels, rule="settle")
    assert (type(fast.cost), type(exact.cost)) == (float, Fraction)
    assert (fast.moves, fast.labels) == (exact.moves, exact.labels)


def test_floats_make_no_move_on_a_tie():
    """The move of 3x to 7x gains nothing, but its two terms are rounded differently."""
    for x in range(10**14 + 1, 10**14 + 40, 2):
        points = [0.0] * 8 + [3.0 * x, 7.0 * x]
        assert run(points, labels=[0] * 9 + [1], rule="settle", max_steps=9).moves == 0


@pytest.mark.parametrize("exact", [True, False])
def test_a_step_limit_cuts_the_run_at_any_move(exact):
    for points, labels in (JUMPER, *inputs(1)):
        whole = run(points, labels=labels, rule="settle", exact=exact, trace="moves.jsonl")
        state = list(labels)
        for made, move in enumerate(lines(Path("moves.jsonl").read_text())[1:]):
            cut = run(points, labels=labels, rule="settle", exact=exact, max_steps=made)
            assert (cut.moves, cut.labels) == (made, tuple(state))
            state[move["point"]] = move["to"]
        assert whole.labels == tuple(state)


def test_the_command_counts_jumps(cli):
    Path("p.csv").write_text("x,cluster\n" + "".join(map("{},{}\n".format, *JUMPER)))
    assert "jumps          1\n" in cli("run p.csv --rule settle").out
    end = json.loads(cli("run p.csv --rule settle --json").out)
    assert (end["moves"], end["jumps"], end["labels"]) == (2, 1, [1, 0, 0, 0, 0, 0, 0])
    assert json.loads(cli("run p.csv --json").out)["jumps"] is None
    assert "jumps" not in cli("run p.csv").out


def test_off_the_line_it_is_refused_with_the_reason(cli):
    status, _, err = cli("run two-clusters --gadgets 3 --rule settle")
    assert (status, "on the line" in err, "2 coordinates" in err) == (2, True, True)
    with pytest.raises(InputError, match="3 coordinates"):
        run([[0, 0, 1], [1, 2, 3], [4, 0, 2]], 2, rule="settle")


def test_the_studies_have_it_on_the_line_only(cli):
    (row,) = lines(cli("compare paper --gadgets 4..4 --json").out)
    alone = run("paper", gadgets=4, rule="settle")
    assert row["runs"]["settle"] == {"moves": alone.moves, "converged": True, "jumps": alone.jumps}
    assert row["runs"]["best"].keys() == {"moves", "converged"}
    assert "settle" not in compare("two-clusters", [2])[0].runs
    on, off = (smooth("paper", 4, "1e-9", trials=2, dimension=d).levels[0].moves for d in (1, 2))
    assert on.keys() - off.keys() == {"settle"}
    assert on["settle"].mean == alone.moves
