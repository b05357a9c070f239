"""The proof for the kind with two clusters. ``model.two_clusters`` has its points.

All points sum to 0, so the cost is a constant less n·|ΣA|² / (|A|·|B|). If moves go into A and out
of A by turns, then |A|·|B| stays the same, and a move improves exactly if it lengthens ΣA. Now

    ΣA = (D² + H, D·z),    |ΣA|² = D⁴ + D²·(2H + z²) + H²,    H² < D²,

where z is the sum of the steps W that have entered A, less those that have left it, and H is the
same sum of -W·T. A move of a point with the threshold T takes z to z', and changes 2H + z² by

    (z' - T)² - (z - T)².

All these are whole numbers. So a move improves if it *pushes* z away from the point's threshold,
and fails if it takes z nearer. If it does neither, it *ties*, and H² decides.

``turns`` checks that the moves are possible and take turns, ``ranges`` that they all push, and
``pushes`` finds the single moves that come nearest to failing. ``checks`` puts them together.
"""
