"""The search for long runs in which the highest few points, a *window*, make any move."""
