"""Completing a plan: finding ends with which its tower works.

    api          ``complete``, which puts the rest together
    ends         small changes to a tower's ends, and their size
    tops         ways to begin the run
    bottoms      a search for the leaf and the base cases, led by what fails
    shortcuts    base cases that do all that a procedure does, without calls
    trial        whether a tower works, and which steps are to blame if not
    shrinking    dropping what is not needed

Nothing here is trusted: a completed tower is solved and verified like any other.
"""
