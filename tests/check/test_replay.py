from dataclasses import replace
from itertools import islice

import pytest
from helpers import SMALL, model_of, with_schedule

from gadget_design import (
    load_solution,
    make_gadget,
)
from gadget_design.check.tower import replay
from gadget_design.check.tower.replay import replay_all


def test_the_replay_puts_the_top_at_its_own_positions():
    gadget = load_solution("forced-plane")
    values = [x for name, v in gadget.coordinates.items() for x in ((0, 0) if "top" in name else v)]
    spoilt = replace(gadget, values=(*values, *gadget.values[-2:]))
    ends = [list(islice(replay_all(each), 4))[-1][1] for each in (gadget, spoilt)]
    assert ends == [155, None]


def test_a_call_on_a_level_with_positions_of_its_own_is_replayed_with_them():
    own = SMALL["gadget"] | {"start": {"x": "K", "y": "K"}, "own": {"top": 2}}
    tables = SMALL | {"format": 2, "gadget": own, "top": {"start": {}}}
    model = model_of(with_schedule({"main": ["go[-1]"], "go": ["y -> K[-1]"]}, tables))
    gadget = make_gadget((9, 1, 0, 9, 1, 9, 1, 0), model, 3)
    assert dict(islice(replay_all(gadget), 3)) == {3: 1, 4: 1, 5: 1}


@pytest.mark.parametrize(
    "steps", [["y -> K"], ["x -> K[+1]"], ["y -> K[-1]"]], ids=["in place", "nowhere", "emptying"]
)
def test_the_replay_refuses_an_impossible_move_on_its_own(steps):
    gadget = make_gadget((1, -1, 0, -1), model_of(with_schedule({"main": steps}, SMALL)))
    assert next(replay.replay_all(gadget)) == (2, None)


def test_the_replay_s_range_grows_with_each_height_in_the_text_and_its_work_is_bounded(monkeypatch):
    def last(base=12, calls=1, **gadget):
        chain = {f"P{k}": [f"P{k + 1}[-1]"] for k in range(calls)} | {f"P{calls}": ["x -> K"]}
        tables = with_schedule(chain, SMALL, base={str(base): {"P0": []}})
        return replay.last_gadgets(
            model_of(tables | {"format": 2, "gadget": SMALL["gadget"] | gadget})
        )

    assert last(base=1) == replay.LEAST_GADGETS
    more = [last(calls=6), last(base=13), last(own={"top": 2}), last(own={"lowest": 3})]
    assert [each - last() for each in more] == [5, 2, 4, 6]
    assert last(start={"x": "K[-3]", "y": "K[-1]"}) - last() == 8
    assert last(base=64, calls=40) == replay.MOST_GADGETS
    paper = load_solution("paper")
    assert [m for m, _ in replay.replay_all(paper)][-1] == replay.LEAST_GADGETS
    monkeypatch.setattr(replay, "MAX_WORK", 100)
    assert len(list(replay.replay_all(paper))) < 20
