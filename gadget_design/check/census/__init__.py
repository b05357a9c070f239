"""The proof that no shorter plan works: a census of a class, taken afresh.

- ``plan_class`` defines the class, and its normal form.
- ``outlines`` lists the plans' calls and moving points.
- ``scenes`` plays an outline far from both ends of the tower.
- ``conflicts`` has the sets of moves that cannot all improve.
- ``unrefuted`` fills in the clusters, and yields each plan that it cannot refute.
- ``certificate`` holds the conflicts with their proofs, and the plans that are left.
"""
