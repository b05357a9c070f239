"""Steps that give clusters new names."""

import tomllib
from collections import Counter
from itertools import islice
from pathlib import Path

import pytest
from agreement import tally
from agreement.moves import compare, compare_renamed, compare_rivals
from helpers import TINY, accepted, model_of, needs, proof, with_schedule

from gadget_design import (
    InputError,
    export,
    inequalities,
    load_solution,
    make_gadget,
    simulate,
    verify,
)
from gadget_design.check.tower.replay import replay_all
from gadget_design.model.toml_text import model_to_toml

VALUES, SCALE = (9, 1, 0, 0), 3


RENAMING = TINY | {"format": 2}


# Each level's y goes down. The top's x is then alone, and trades names with the cluster below.
SWAP = "y -> K[-1]; K = x[-1] y[-1] y; K[-1] = x"


BASE = {"1": {"main": []}}


def swapping(*steps):
    return with_schedule({"main": list(steps)}, RENAMING, base=BASE)


def test_derivation_meets_what_unrolling_meets():
    outcomes = Counter(compare(seed, renaming=True) for seed in range(120))
    assert min(outcomes["agrees"], outcomes["impossible"]) > 20


def test_the_rivals_agree_with_unrolling():
    assert tally(lambda seed: compare_rivals(seed, True), range(150))["agrees"] > 10


def test_nudged_records_that_rename_agree_with_their_unrolled_instances():
    assert tally(compare_renamed, range(12)).keys() == {"valid", "invalid"}


def test_later_steps_use_the_new_names_and_a_trace_the_first_ones():
    model = model_of(swapping(SWAP, "y[-1] -> K[-1]"))
    assert str(inequalities(model)[1]) == "Δ_y({x, y, y[+1]}, {x[+1]})"
    assert [move.to.label for move in model.plan(4).moves()] == ["K_2", "K_3"]
    assert model_of(tomllib.loads(model_to_toml(model))) == model


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("y -> K[-1]; K = x[-1] y; K[-1] = x", "the new names change the cluster of"),
        ("y -> K[-1]; K[-1] = x", "the new names change the cluster of"),
        ("y -> K[-1]; K[+1] = x", "no cluster for it"),
        ("y -> K[-1]; K[-3] = x", "no cluster for it"),
    ],
)
def test_new_names_cannot_smuggle_in_a_move(step, message):
    gadget = make_gadget(VALUES, model_of(swapping(step)), SCALE)
    with pytest.raises(InputError, match=f"main, step 1.*{message}"):
        inequalities(gadget.model)
    assert dict(replay_all(gadget))[3] is None
    with pytest.raises(InputError, match="more than trade places"):
        simulate(gadget, 3)


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("main[-1]; K = x", "only after a move"),
        ("y -> K[-1]; K", "a new name is"),
        ("y -> K[-1]; K = x; K[-1] = x", "x is named twice"),
        ("y -> K[-1]; K = x; K[-1] = y; K = x[-1]", "K is named twice"),
        ("y -> K[-1]; K = w", "w"),
    ],
)
def test_bad_steps(step, message):
    with pytest.raises(InputError, match=message):
        model_of(swapping(step))


def test_the_older_format_has_no_renaming():
    with pytest.raises(InputError, match="need format = 2"):
        model_of(swapping(SWAP) | {"format": 1})


def test_the_simulator_follows_the_new_names():
    gadget = load_solution("short-15")
    assert gadget.model.schedule.renames
    assert simulate(gadget, 7).moves == dict(islice(replay_all(gadget), 6))[7] > 50


def swapped_gadget():
    return make_gadget(VALUES, model_of(swapping(SWAP)), SCALE)


def test_a_gadget_that_renames_is_proved_replayed_and_explained():
    assert verify(swapped_gadget()).valid
    assert dict(replay_all(swapped_gadget()))[3] == simulate(swapped_gadget(), 3).moves == 1
    export(swapped_gadget(), "latex", "proof.tex")
    assert Path("proof.tex").read_text().count(" := ") > 2


@needs("coqc")
@pytest.mark.slow
def test_coq_accepts_new_names_only_for_the_same_clusters():
    text = proof(swapped_gadget())
    assert accepted(text)
    new = "Rename true 0 0 0 ["
    head, _, data = text.partition("Definition transfers")
    top = data.partition(new)[2].partition("]")[0]
    swapped = ";".join(reversed(top.split(";")))
    changed = f"{head}Definition transfers{data.replace(new + top, new + swapped)}"
    assert not accepted(changed, "induction_holds")
