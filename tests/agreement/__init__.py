"""The checker against the oracles, on seeded random cases.

Each comparison takes a seed, asserts that the two agree, and tells what kind of case it was. The
tests run a few seeds. For a long run, from the folder tests: python -m agreement forced 5000
"""

from collections import Counter


def tally(compare, seeds):
    kinds = Counter()
    for seed in seeds:
        try:
            kinds[compare(seed)] += 1
        except Exception as error:
            error.add_note(f"{compare.__name__}, seed {seed}")
            raise
    return kinds
