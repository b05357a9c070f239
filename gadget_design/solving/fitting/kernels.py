"""Margins, their exact derivatives, and Levenberg-Marquardt on squared hinges, all compiled."""

from typing import NamedTuple

import numpy as np

from gadget_design.compiled import compiled
from gadget_design.solving.fitting.system import Floats, Ints, Map, System

_TINY = 1e-300


class Sketch(NamedTuple):
    """Everything that follows from the unknowns."""

    powers: Floats  # of the map, from the lowest step on
    lowest: int
    points: Floats
    centres: Floats
    terms: Floats
    margins: Floats


@compiled
def new_sketch(system: System, dimension: int) -> Sketch:
    lowest, highest = 0, 0
    for steps in system.steps:
        lowest, highest = min(lowest, steps), max(highest, steps)
    return Sketch(
        np.zeros((highest - lowest + 2, dimension, dimension)),
        lowest,
        np.zeros((len(system.steps), dimension)),
        np.zeros((len(system.first_member) - 1, dimension)),
        np.zeros(len(system.factors)),
        np.zeros(len(system.larger)),
    )


@compiled
def _fill_powers(mapping: Map, x: Floats, powers: Floats, lowest: int) -> None:
    size, unit = len(mapping.matrix), -lowest
    step, factor = powers[unit + 1], 0.0
    for j in range(size):
        for i in range(size):
            step[i, j], powers[unit, i, j] = np.exp(x[-2]) * mapping.matrix[i, j], i == j
        if size > 1:
            a, b, cos, sin = step[0, j], step[1, j], np.cos(x[-1]), np.sin(x[-1])
            step[0, j], step[1, j] = cos * a - sin * b, sin * a + cos * b
        factor += step[0, j] ** 2
    for k in range(unit + 2, len(powers)):
        for i in range(size):
            for j in range(size):
                powers[k, i, j] = 0.0
                for n in range(size):
                    powers[k, i, j] += step[i, n] * powers[k - 1, n, j]
    for k in range(unit - 1, -1, -1):
        for i in range(size):
            for j in range(size):
                powers[k, i, j] = 0.0
                for n in range(size):
                    powers[k, i, j] += step[n, i] * powers[k + 1, n, j] / factor


@compiled
def measure(system: System, mapping: Map, x: Floats, sketch: Sketch) -> None:
    powers, lowest, points, centres, terms, margins = sketch
    size = points.shape[1]
    _fill_powers(mapping, x, powers, lowest)
    for point in range(len(points)):
        power, first = system.steps[point] - lowest, size * system.unknown[point]
        for i in range(size):
            total = 0.0
            for j in range(size):
                total += powers[power, i, j] * x[first + j]
            points[point, i] = total
    for each in range(len(centres)):
        for i in range(size):
            total = 0.0
            for member in range(system.first_member[each], system.first_member[each + 1]):
                total += system.shares[member] * points[system.members[member], i]
            centres[each, i] = total
    for term in range(len(terms)):
        total = _TINY
        for i in range(size):
            total += (points[system.term_point[term], i] - centres[system.term_set[term], i]) ** 2
        terms[term] = system.factors[term] * total
    for row in range(len(margins)):
        a, b = terms[system.larger[row]], terms[system.smaller[row]]
        margins[row] = (a - b) / (a + b)


@compiled
def _add_slope(system: System, sketch: Sketch, term: int, weight: float, slope: Floats) -> None:
    """Add so many times the term's derivative by each unknown."""
    powers, lowest, points, centres, _, _ = sketch
    size, own, cluster = points.shape[1], system.term_point[term], system.term_set[term]
    first, last = system.first_member[cluster], system.first_member[cluster + 1]
    for member in range(first, last + 1):
        point = own if member == last else system.members[member]
        share = (
            2 * weight * system.factors[term] * (1.0 if member == last else -system.shares[member])
        )
        steps = system.steps[point]
        for i in range(size):
            pull = share * (points[own, i] - centres[cluster, i])
            for j in range(size):
                slope[size * system.unknown[point] + j] += pull * powers[steps - lowest, i, j]
            slope[-2] += steps * pull * points[point, i]
            if size > 1 and i < 2:
                slope[-1] += steps * pull * (points[point, 0] if i else -points[point, 1])


@compiled
def _slope(system: System, mapping: Map, sketch: Sketch, row: int, slope: Floats) -> None:
    a, b = sketch.terms[system.larger[row]], sketch.terms[system.smaller[row]]
    for k in range(len(slope)):
        slope[k] = 0.0
    _add_slope(system, sketch, system.larger[row], 2 * b / (a + b) / (a + b), slope)
    _add_slope(system, sketch, system.smaller[row], -2 * a / (a + b) / (a + b), slope)
    slope[-2] *= mapping.least_stretch < mapping.most_stretch
    slope[-1] *= mapping.turns


@compiled
def slopes(system: System, mapping: Map, sketch: Sketch, rows: Ints, unknowns: int) -> Floats:
    """The derivatives of these margins, where the sketch was last measured."""
    result = np.empty((len(rows), unknowns))
    for number in range(len(rows)):
        _slope(system, mapping, sketch, rows[number], result[number])
    return result


@compiled
def _shortfall(margins: Floats, wanted: float) -> tuple[float, float]:
    """The sum of squared hinges in units of the wanted margin, and the least margin."""
    total, least = 0.0, 1.0
    for margin in margins:
        if not margin >= wanted:
            total += (1 - margin / wanted) ** 2
        least = min(least, margin)
    return total, least


@compiled
def _solve(normal: Floats, damping: float, right: Floats, lower: Floats, step: Floats) -> None:
    """By Cholesky. LAPACK's call costs more than it saves here, and need not repeat to the bit."""
    size = len(right)
    for i in range(size):
        for j in range(i + 1):
            total = normal[i, j] + (damping if i == j else 0.0)
            for k in range(j):
                total -= lower[i, k] * lower[j, k]
            lower[i, j] = np.sqrt(max(total, _TINY)) if i == j else total / lower[j, j]
        total = right[i]
        for k in range(i):
            total -= lower[i, k] * step[k]
        step[i] = total / lower[i, i]
    for i in range(size - 1, -1, -1):
        step[i] /= lower[i, i]
        for k in range(i):
            step[k] -= lower[i, k] * step[i]


@compiled
def fit(system: System, mapping: Map, x: Floats, wanted: float, rounds: int) -> tuple[float, float]:
    """Move ``x`` until each margin is half of the wanted one, or progress stalls.

    Returns the sum of squared hinges, and the least margin.
    """
    size, sketch = len(x), new_sketch(system, len(mapping.matrix))
    normal, lower = np.zeros((size, size)), np.zeros((size, size))
    right, slope, step, trial = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size)
    measure(system, mapping, x, sketch)
    cost, least = _shortfall(sketch.margins, wanted)
    damping, earlier = 1.0, np.inf
    for done in range(rounds):
        if least > wanted / 2 or (done % 16 == 0 and not cost < 0.97 * earlier):
            break
        if done % 16 == 0:
            earlier = cost
        normal[:], right[:] = 0.0, 0.0
        for row in range(len(sketch.margins)):
            if sketch.margins[row] < wanted:
                _slope(system, mapping, sketch, row, slope)
                for i in range(size):
                    if slope[i] != 0:
                        right[i] += slope[i] * (wanted - sketch.margins[row])
                        for j in range(i + 1):
                            normal[i, j] += slope[i] * slope[j]
        while True:
            _solve(normal, damping, right, lower, step)
            for i in range(size):
                trial[i] = x[i] + step[i]
            if mapping.least_stretch < mapping.most_stretch:
                trial[-2] = min(max(trial[-2], mapping.least_stretch), mapping.most_stretch)
            measure(system, mapping, trial, sketch)
            new_cost, new_least = _shortfall(sketch.margins, wanted)
            if new_cost < cost:
                break
            if (damping := 4 * damping) > 1e8:
                return cost, least
        for i in range(size):
            x[i] = trial[i]
        cost, least, damping = new_cost, new_least, max(damping / 3, 1e-12)
    return cost, least
