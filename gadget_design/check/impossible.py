"""Moves that cannot be made, wherever the points lie, and what to tell their author."""

ALREADY_THERE = "the point is already there; drop the step, or move it away first"
WOULD_EMPTY = "the move would empty its cluster; keep another point there"
