"""Figures of a run, and the coordinates that they share with the page."""
