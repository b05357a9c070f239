"""The proof for towers: why finitely many inequalities cover every move, for every m.

Read it in this order:

    states        a clustering as one whole number
    runs          every state that some clusters pass through, in all instances at once
    derive        from those states to the inequalities of the moves
    faults        starts and moves that are impossible
    rivals        the same states give all other moves
    forcing       and a bound rules out those between far levels
    coincidence   whether two points meet, for any m
    forms         positions as linear forms, for solvers and certificates
    replay        the witness, which uses none of the above
    checks        all of it, as the entry in the table of kinds
"""
