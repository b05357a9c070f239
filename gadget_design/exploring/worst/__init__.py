"""``worst``: the input on a few points with the longest run, or the longest shortest one."""
