"""The proof for finite models: follow the list of moves, and work out each gain.

``run`` has all that holds wherever the points lie, and ``verdict`` puts the positions in.
"""
