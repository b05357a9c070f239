"""Raising the least margin, by one linear program after another."""

import numpy as np
from scipy.optimize import linprog

from gadget_design.solving.fitting.kernels import fit, measure, new_sketch, slopes
from gadget_design.solving.fitting.system import Floats, Map, System
from gadget_design.stopping import check_deadline

_TIGHTEST_ROWS = 4  # for each unknown


def margins(system: System, mapping: Map, x: Floats) -> Floats:
    sketch = new_sketch(system, len(mapping.matrix))
    measure(system, mapping, x, sketch)
    return sketch.margins


def linearised(system: System, mapping: Map, x: Floats, count: int) -> tuple[Floats, Floats]:
    """So many of the least margins, and their derivatives."""
    sketch = new_sketch(system, len(mapping.matrix))
    measure(system, mapping, x, sketch)
    rows = np.argsort(sketch.margins, kind="stable")[:count]
    return sketch.margins[rows], slopes(system, mapping, sketch, rows, len(x))


def normalised(x: Floats) -> Floats:
    """With the largest coordinate 1. No margin changes."""
    return np.append(x[:-2] / abs(x[:-2]).max(), x[-2:])


def settle(system: System, mapping: Map, x: Floats, wanted: float, least_wanted: float) -> float:
    """Fit ``x`` to ever smaller margins until all are positive, and return the least."""
    while (least := fit(system, mapping, x, wanted, 400)[1]) <= 0 and wanted > least_wanted:
        if least < -5 * wanted:  # asking for less would not close that gap
            break
        wanted /= 4
    return least


def widen(system: System, mapping: Map, x: Floats, rounds: int) -> tuple[Floats, float]:
    """Positions nearby with a larger least margin, and that margin."""
    x, radius = normalised(x), 0.01
    least = margins(system, mapping, x).min(initial=1)
    for _ in range(rounds):
        check_deadline()
        values, rows = linearised(system, mapping, x, _TIGHTEST_ROWS * len(x))
        bounds = [(-1, 1)] * len(x) + [(None, 1 / radius)]
        goal, matrix = np.append(np.zeros(len(x)), -1), np.column_stack([-rows, np.ones(len(rows))])
        answer = linprog(goal, matrix, (values - least) / radius, bounds=bounds, method="highs-ds")
        if answer.x is None or radius < 1e-7:
            break
        # An unknown that no row depends on, such as a fixed map, stays.
        trial = x + radius * answer.x[:-1] * rows.any(axis=0)
        promised = radius * answer.x[-1]
        # The step follows tangents; a short fit takes it back to the curved valley.
        reached = float(margins(system, mapping, trial).min())
        mended = trial.copy()
        if (better := _pulled_back(system, mapping, mended, least + promised)) > reached:
            trial, reached = mended, better
        gained = reached - least
        if gained > 0:
            x, least = normalised(trial), reached
        radius *= 2 if gained > promised / 2 else 1 if gained > promised / 10 else 1 / 3
    return x, float(least)


def _pulled_back(system: System, mapping: Map, x: Floats, wanted: float) -> float:
    """Two Gauss-Newton steps that lift each margin below the wanted one."""
    for _ in range(2):
        values, rows = linearised(system, mapping, x, len(x))
        low = values < wanted
        x += np.linalg.lstsq(rows[low], wanted - values[low], rcond=1e-5)[0]
    return float(margins(system, mapping, x).min())
