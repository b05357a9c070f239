"""The worst start for given whole positions, and its run, without any rounding."""

import math
from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase

import numpy as np

from gadget_design.exploring.worst.graph import Graph, graph, moves_from
from gadget_design.exploring.worst.kernel import Floats, fill_lengths, new_scratch
from gadget_design.exploring.worst.question import Question
from gadget_design.model.domain import Domain
from gadget_design.model.gadget import make_gadget
from gadget_design.model.model_file import make_model
from gadget_design.model.solution import Solution
from gadget_design.saving import require_valid

Positions = Sequence[Sequence[int]]


def worst_run(question: Question, positions: Positions) -> Solution:
    """As a finite solution, verified."""
    moves = graph(question.points, question.clusters)
    scratch = new_scratch(moves, question.dimension)
    ranks, lengths = scratch.costs, scratch.lengths
    ranks[:] = _ranks_by_cost(moves, positions)
    fill_lengths(moves, question.shortest, scratch)
    clustering = int(lengths.argmax())
    start = moves.labels[clustering].tolist()
    labels = list(start)
    run = []
    while lengths[clustering]:
        listed = moves.labels[clustering].tolist()
        neighbours = moves.neighbours[moves.first_neighbour[clustering] :]
        (point, target), clustering = next(
            (move, after)
            for move, after in zip(moves_from(listed), neighbours, strict=False)
            if ranks[after] < ranks[clustering] and lengths[after] == lengths[clustering] - 1
        )
        # The list numbers the clusters afresh, and the run keeps the numbers of its start.
        labels[point] = labels[listed.index(target)]
        run.append((point, labels[point]))
    return _solution(question, positions, start, run)


def _ranks_by_cost(moves: Graph, positions: Positions) -> Floats:
    """Equal costs have equal ranks, so the ranks allow the same moves as the costs.

    The cost is a constant, less |ΣC|² / |C| for each cluster C.
    """
    sizes = np.zeros(len(moves.smaller_set), int)
    sums = np.zeros((len(sizes), len(positions[0])), object)  # Python's integers never overflow
    for point, position in enumerate(positions):
        sets = 1 + np.flatnonzero(moves.added_point[1:] == point)
        sizes[sets] = sizes[moves.smaller_set[sets]] + 1
        sums[sets] = sums[moves.smaller_set[sets]] + np.array(position, object)
    denominator = math.lcm(*range(1, len(positions) + 1))
    terms = (sums * sums).sum(axis=1) * (denominator // np.maximum(sizes, 1))
    costs = (-terms[moves.clusters].sum(axis=1)).tolist()
    rank_of = {cost: rank for rank, cost in enumerate(sorted(set(costs)))}
    return np.array([rank_of[cost] for cost in costs], float)


def _solution(
    question: Question, positions: Positions, start: list[int], run: list[tuple[int, int]]
) -> Solution:
    model = make_model(
        name=question.name,
        description=f"A {question.aim} run from its start to a local optimum, for the positions "
        "that 'worst' found.",
        dimension=question.dimension,
        start={ascii_lowercase[point]: ascii_uppercase[own] for point, own in enumerate(start)},
        moves=[(ascii_lowercase[point], ascii_uppercase[target]) for point, target in run],
        domain=Domain(min=0).around([x for point in positions for x in point]).to_table(),
    )
    solution = Solution.of(make_gadget(positions, model))
    require_valid(solution)
    return solution
