"""``worst --certify``: the prover, and its checker against the definition of the cost."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import count, pairwise, product
from pathlib import Path

import pytest
from agreement.finite import gain
from helpers import ROOT, lines

import gadget_design as gd
from gadget_design.check.worst_case import certificate as checker
from gadget_design.check.worst_case.moves import AllMoves
from gadget_design.check.worst_case.pieces import Arithmetic, Piece, TooCoarseError
from gadget_design.check.worst_case.runs import may_improve, most_moves, must_improve
from gadget_design.exploring.worst import certify
from gadget_design.exploring.worst.certify import Prover
from gadget_design.exploring.worst.exact import worst_run
from gadget_design.exploring.worst.question import Question
from gadget_design.model import limits
from gadget_design.solving.questions.shortest_run import shortest_run

SAVED = ROOT / "tests/formats/5"
FIVE_TWO = "worst --points 5 --clusters 2 --certify --candidates 1 --json"


@cache
def proved(points, clusters, aim):
    """From equal points, so that the proof has to find the run itself."""
    question = Question(points, clusters, aim, 1)
    prover = Prover(question, None)
    prover.offer(worst_run(question, [[0]] * points))
    assert not prover.prove()
    return prover


def saved(aim):
    return json.loads((SAVED / f"worst-{aim}.json").read_text())


def flaw(document):
    Path("changed.json").write_text(json.dumps(document))
    return gd.check_certificate("changed.json")


def without_a_split(tree):
    """Each tree in which one side of one split has to serve for both."""
    if not isinstance(tree, str):
        condition, if_so, if_not = tree
        yield from (if_so, if_not)
        yield from ([condition, each, if_not] for each in without_a_split(if_so))
        yield from ([condition, if_so, each] for each in without_a_split(if_not))


@pytest.mark.parametrize(
    ("points", "clusters", "aim", "moves"),
    [
        (4, 2, "longest", 6),
        (4, 3, "longest", 5),
        (5, 2, "longest", 12),
        (5, 3, "longest", 20),
        (5, 2, "shortest", 3),
        (5, 3, "shortest", 4),
    ],
)
def test_the_bounds_meet_and_no_input_exceeds_them(points, clusters, aim, moves):
    prover = proved(points, clusters, aim)
    assert prover.lower_bound == prover.certificate.moves == moves
    assert gd.check_certificate(replace(prover.certificate, moves=moves - 1))
    for seed in range(20):
        draw = random.Random(seed)
        positions = [[draw.randrange(3 + seed**2)] for _ in range(points)]  # the first have ties
        assert worst_run(prover.question, positions).plan().length <= moves


def test_the_search_never_exceeds_the_bound():
    for seed, aim in product(range(2), ("longest", "shortest")):
        found = gd.worst(4, 3, aim=aim, seed=seed, candidates=1)
        assert found.moves == proved(4, 3, aim).certificate.moves


def test_what_the_checker_says_of_a_piece_holds_for_the_inputs_in_it():
    moves = AllMoves(5, 3)
    simplex = Piece.simplex(Arithmetic(moves.forms, 5, 256), 4)
    every_move = [
        (name, move) for each in moves.from_clustering.values() for name, move in each.items()
    ]
    decided = 0
    for seed in range(12):
        draw = random.Random(seed)
        x = sorted([0, 1 + seed, *(draw.randrange(2 + seed) for _ in range(3))])
        piece = simplex
        for form in draw.sample(sorted(moves.forms), 60):
            gaps = [right - left for left, right in pairwise(x)]
            value = sum(
                gap * whole * radicand**0.5
                for gap, coefficient in zip(gaps, moves.forms[form], strict=True)
                for radicand, whole in coefficient.items()
            )
            sign = draw.choice([1, -1])
            piece = piece.split(form, sign)[0 if sign * value > 1e-9 else 1]
        for name, move in draw.sample(every_move, 60):
            label = {p: n for n, cluster in enumerate(move.before.split("|")) for p in cluster}
            labels = [label[point] for point in "abcde"]
            points = [(Fraction(each),) for each in x]
            improves = gain(points, labels, "abcde".index(name[0]), label[name[1]]) > 0
            assert must_improve(move, piece) <= improves <= may_improve(move, piece)
            decided += must_improve(move, piece) == may_improve(move, piece)
    assert decided > 500


def test_a_move_that_may_tie_is_not_sure():
    moves = AllMoves(3, 2)
    simplex = Piece.simplex(Arithmetic(moves.forms, 3, 64), 2)
    move = moves.from_clustering["ac|b"]["ab"]  # it gains nothing if b = c
    assert (may_improve(move, simplex), must_improve(move, simplex)) == (True, False)
    apart, equal = simplex.split("a:b-c", 1)
    assert (must_improve(move, apart), may_improve(move, equal)) == (True, False)


def test_the_bound_on_a_graph_holds_for_every_path():
    moves = AllMoves(4, 2)
    every_move = [move for each in moves.from_clustering.values() for move in each.values()]
    for seed in range(30):
        some = random.Random(seed).sample(every_move, 3 + seed // 2)
        paths = [[clustering] for clustering in moves.from_clustering]
        for path in paths:
            paths += (
                [*path, m.after] for m in some if m.before == path[-1] and m.after not in path
            )
        assert most_moves(moves.from_clustering, some) >= len(paths[-1]) - 1


def test_too_few_bits_are_noticed_and_doubled(monkeypatch):
    moves = AllMoves(5, 2)
    with pytest.raises(TooCoarseError):
        Piece.simplex(Arithmetic(moves.forms, 5, 9), 4).split("c:ab+de", 1)
    monkeypatch.setattr(checker, "SPARE_BITS", 1)
    assert flaw(saved("longest")) is None


@pytest.mark.parametrize(("aim", "moves"), [("longest", 12), ("shortest", 2)])
def test_a_saved_certificate_holds_and_not_with_a_lower_bound(cli, aim, moves):
    (line,) = lines(cli(f"verify {SAVED}/worst-{aim}.json --json").out)
    assert (line["valid"], line["aim"], line["moves"]) == (True, aim, moves)
    assert f"{moves} moves" in flaw(saved(aim) | {"moves": moves - 1})


def test_a_certificate_with_a_piece_missing_is_refused():
    longest, shortest = saved("longest"), saved("shortest")
    condition, if_so, _ = longest["trees"]["any"]
    assert "two trees" in flaw(longest | {"trees": {"any": [condition, if_so]}})
    assert "room for" in flaw(longest | {"trees": {"any": if_so}})
    assert "no condition" in flaw(longest | {"trees": {"any": ["a:b-z>0", "", ""]}})
    assert "'any' is missing" in flaw(longest | {"trees": {}})
    first, *others = shortest["trees"]
    assert "is missing" in flaw(shortest | {"trees": {s: shortest["trees"][s] for s in others}})
    assert "is no move" in flaw(shortest | {"trees": shortest["trees"] | {first: "zz"}})
    flaws = [
        flaw(shortest | {"trees": shortest["trees"] | {start: smaller}})
        for start, tree in shortest["trees"].items()
        for smaller in without_a_split(tree)
        if isinstance(smaller, str)
    ]
    assert all(flaws)
    assert any("may fail to improve" in each for each in flaws)
    assert any("the run ends in" in each for each in flaws)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"points": 10, "clusters": 5}, "clusterings"),
        ({"trees": {"any": json.loads("[" * 300 + "]" * 300)}}, "splits in a row"),
    ],
)
def test_a_certificate_beyond_the_limits_is_bad_input(change, message):
    with pytest.raises(gd.InputError, match=message):
        flaw(saved("longest") | change)


def test_the_command_writes_a_certificate_that_verify_accepts(cli):
    status, out, _ = cli(f"{FIVE_TWO} -o out/")
    (line,) = lines(out)
    assert (status, line["moves"], line["upper_bound"], line["optimal"]) == (0, 12, 12, True)
    assert cli(f"verify {line['certificate']} {line['file']}")[0] == 0
    assert len(list(Path("out").iterdir())) == 2  # no checkpoint is left


def test_a_stopped_proof_gives_both_bounds_and_goes_on(cli, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(limits, "FILE_BYTES", 21 * 12)  # room for ten splits
        found = gd.worst(5, 2, certify=True, candidates=1, checkpoint="certificates")
    assert (found.moves, found.upper_bound, found.optimal) == (12, 13, False)
    assert gd.check_certificate(replace(found.certificate)) is None
    state = json.loads(found.checkpoint.read_text())
    resumed = Prover(Question(5, 2, "longest", 1), "certificates")
    assert (resumed.lower_bound, resumed.reached, resumed.trees) == (12, 13, state["trees"])
    for change, message in [({"trees": {"any": ["a", ""]}}, "damaged"), ({"worst": ""}, "another")]:
        found.checkpoint.write_text(json.dumps(state | change))
        assert message in cli(FIVE_TWO)[2]
    found.checkpoint.write_text(json.dumps(state | {"reached": 12}))
    with pytest.raises(gd.InputError, match="start afresh"):
        Prover(Question(5, 2, "longest", 1), "certificates").prove()
    found.checkpoint.write_text(json.dumps(state))
    assert lines(cli(FIVE_TWO).out)[0]["optimal"]
    assert not found.checkpoint.exists()


def test_ctrl_c_within_a_round_keeps_its_open_cases(monkeypatch):
    question, looks = Question(5, 3, "shortest", 1), count()

    def interrupted(*arguments):
        if next(looks) == 30:
            raise KeyboardInterrupt
        return shortest_run(*arguments)

    first = Prover(question, "kept")
    first.offer(proved(5, 3, "shortest").best)
    with monkeypatch.context() as patch:
        patch.setattr(certify, "shortest_run", interrupted)
        assert (first.prove().interrupted, first.certificate) == (True, None)
    second = Prover(question, "kept")
    assert second.trees == first.trees != dict.fromkeys(first.trees, "")
    assert (bool(second.prove()), second.certificate.moves) == (False, 4)


def test_with_no_time_the_answer_is_undecided(cli):
    status, out, err = cli("worst --points 5 --clusters 3 --certify --time-limit 0")
    assert (status, "at most 24 moves" in out, "goes on from" in err) == (3, True, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--points 5 --clusters 2 --dimension 2", "only on the line"),
        ("--points 9 --clusters 3", "3,025 clusterings"),
        ("--points 11 --clusters 10", "here are 11 points"),
    ],
)
def test_what_cannot_be_proved_is_refused(cli, options, message):
    status, _, err = cli(f"worst --certify {options}")
    assert (status, message in err) == (2, True)
