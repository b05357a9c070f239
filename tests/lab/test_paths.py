from functools import cache

import pytest
from helpers import PAPER, lines
from oracles import definition

from gadget_design import load_solution, paths


@pytest.mark.parametrize(("m", "shortest", "longest"), [(2, 1, 7), (3, 2, 48), (4, 3, 356)])
def test_the_paper_s_runs(m, shortest, longest):
    found = paths("paper", m)
    assert (found.shortest, found.longest) == (shortest, longest)


def test_lengths_and_runs_agree_with_the_definition():
    x = definition.positions(PAPER, load_solution("paper-signed").values, 5, 2)
    start = definition.start(PAPER, 2)

    def cost(labels):
        return definition.total_cost([x[point] for point in start], labels)

    @cache
    def lengths(labels):
        moved = [(*labels[:n], to, *labels[n + 1 :]) for n in range(len(x)) for to in set(labels)]
        return {1 + n for after in moved if cost(after) < cost(labels) for n in lengths(after)} or {
            0
        }

    found, possible = paths("paper-signed", 2), lengths(tuple(start.values()))
    assert (found.shortest, found.longest) == (min(possible), max(possible))
    for moves in (found.shortest_run, found.longest_run):
        where = dict(start)
        for move in moves:
            before = cost(list(where.values()))
            where[move.point] = move.to
            assert before - cost(list(where.values())) == move.gain > 0
        assert lengths(tuple(where.values())) == {0}


def test_the_runs_on_request_and_the_limit(cli):
    assert len(lines(cli("paths paper --gadgets 3 --show --json").out)[0]["longest_run"]) == 48
    status, _, err = cli("paths paper --gadgets 5 --max-states 1000")
    assert (status, "more than 1,000 clusterings" in err) == (3, True)
