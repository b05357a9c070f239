"""Proofs that no n points of the line have a longer run. ``docs/worst-case.md`` has the argument.

moves           all clusterings and moves, with each gain as a product of two linear forms
pieces          a convex set of inputs, and the signs that a form takes on it
runs            why no run in a piece is too long
certificate     the file: trees that cut all inputs into such pieces
"""
