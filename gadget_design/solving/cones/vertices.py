"""A cone of positive vectors, held by its vertices, for questions that watch many forms at once.

With few variables that is far quicker than a linear program for each form. The vertices are scaled
to the sum 1. A cut keeps those on one side, and adds one on each edge that crosses (the double
description method). All is in floating point, so it guides a search and proves nothing.

A *condition* is a number: 2f says that form f is positive, and 2f + 1 that it is negative.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled, compiled_step
from gadget_design.model.errors import UndecidedError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Walls = NDArray[np.int64]  # sets of walls, as bit masks

_ROUNDING = 1e-12  # a smaller value of a form is taken for 0
_MOST_WALLS = 63


class Cone(NamedTuple):
    forms: Floats
    vertices: Floats
    walls: Walls  # that each vertex lies on
    wall_count: int
    strict: int  # the walls that do not belong to the cone
    shares: Floats  # by condition: roughly how much of the cone meets it; 0 only if nothing does
    sure: Flags  # by condition: all of the cone meets it

    @classmethod
    def orthant(cls, forms: Floats, *, ties: bool) -> "Cone":
        """Without ``ties``, no wall belongs to this cone or to any part of it."""
        count = forms.shape[1]
        walls = (1 << count) - 1 - (1 << np.arange(count, dtype=np.int64))
        shares, sure = np.zeros(2 * len(forms)), np.zeros(2 * len(forms), bool)
        return cls(forms, np.eye(count), walls, count, 0 if ties else -1, shares, sure)._measured()

    def where(self, condition: int) -> "Cone":
        return self._cut(condition, self.strict | 1 << self.wall_count)

    def where_not(self, condition: int) -> "Cone":
        return self._cut(condition ^ 1, self.strict)

    @property
    def centre(self) -> Floats:
        centre: Floats = self.vertices.mean(axis=0)
        return centre

    def _cut(self, condition: int, strict: int) -> "Cone":
        if self.wall_count >= _MOST_WALLS:
            raise UndecidedError(f"a case would have more than {_MOST_WALLS} walls")
        form, negative = divmod(condition, 2)
        row = -self.forms[form] if negative else self.forms[form]
        vertices, walls = _keep_not_negative(self.vertices, self.walls, row, 1 << self.wall_count)
        known = self.shares.copy(), self.sure.copy()
        return Cone(self.forms, vertices, walls, self.wall_count + 1, strict, *known)._measured()

    def _measured(self) -> "Cone":
        _measure(self.forms, self.vertices, self.walls, self.strict, self.shares, self.sure)
        return self


@compiled_step
def _value(rows: Floats, vertices: Floats, vertex: int) -> float:
    total = 0.0
    for axis in range(len(rows)):
        total += rows[axis] * vertices[vertex, axis]
    return total if abs(total) > _ROUNDING else 0.0


@compiled_step
def _is_an_edge(walls: Walls, first: int, second: int) -> bool:
    """No third vertex lies on all walls that these two share."""
    shared = walls[first] & walls[second]
    count = 0
    for vertex in range(len(walls)):
        count += walls[vertex] & shared == shared
        if count > 2:
            return False
    return True


@compiled
def _keep_not_negative(
    vertices: Floats, walls: Walls, row: Floats, wall: int
) -> tuple[Floats, Walls]:
    old, axes = vertices.shape
    most = old + old * old // 4
    values, new_vertices, new_walls = (
        np.empty(old),
        np.empty((most, axes)),
        np.empty(most, np.int64),
    )
    for vertex in range(old):
        values[vertex] = _value(row, vertices, vertex)
    count = 0
    for kept in range(old):
        if values[kept] < 0:
            continue
        for axis in range(axes):
            new_vertices[count, axis] = vertices[kept, axis]
        new_walls[count] = walls[kept] | (wall if values[kept] == 0 else 0)
        count += 1
        for lost in range(old):
            if values[kept] > 0 > values[lost] and _is_an_edge(walls, kept, lost):
                weight = values[kept] / (values[kept] - values[lost])
                for axis in range(axes):
                    step = vertices[lost, axis] - vertices[kept, axis]
                    new_vertices[count, axis] = vertices[kept, axis] + weight * step
                new_walls[count] = walls[kept] & walls[lost] | wall
                count += 1
    return new_vertices[:count], new_walls[:count]


@compiled_step
def _measure(
    forms: Floats, vertices: Floats, walls: Walls, strict: int, shares: Floats, sure: Flags
) -> None:
    """What was sure before stays so."""
    for form in range(len(forms)):
        positive, negative = 2 * form, 2 * form + 1
        if sure[positive] or sure[negative]:
            continue
        above = below = 0.0
        has_zeros, walls_of_zeros = False, -1
        for vertex in range(len(vertices)):
            value = _value(forms[form], vertices, vertex)
            above += max(value, 0.0)
            below += max(-value, 0.0)
            if value == 0:
                has_zeros = True
                walls_of_zeros &= walls[vertex]
        shares[positive] = above / (above + below) if above else 0.0
        shares[negative] = below / (above + below) if below else 0.0
        never_ties = not has_zeros or walls_of_zeros & strict != 0
        sure[positive] = never_ties and below == 0 < above
        sure[negative] = never_ties and above == 0 < below
