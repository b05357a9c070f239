"""Completing a plan: finding ends with which its tower works.

    solve_plan     what ``solve`` does with a plan
    hopeless       proofs that no ends can help
    api            ``complete``, which puts the following together
    renumbering    the same plan, for starts that no leaf allows
    tops           ways to begin the run
    bottoms        a search for the leaf and the base cases, led by what fails
    shortcuts      base cases that do all that a procedure does, without calls
    guide          rough positions, which steer those two
    shrinking      dropping what is not needed
    trial          whether a tower works, and which steps are to blame if not
    ends           small changes to a tower's ends, and their size
    whole_towers   whether only the ends of a user's tower are at fault

Nothing here is trusted: a completed tower is solved and verified like any other.
"""
