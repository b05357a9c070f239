"""``repair``: working models near a user's own.

A candidate meets ever dearer tests, and only the last decides.

    edits       the candidates: schedules and starts, an edit or a few away
    additions   and larger models, on which those edits work too
    trial       can its moves be made at all, in a few small instances?
    undoing     do some of them undo each other?
    screen      in floating point, do any positions make those moves improve?
    proving     exact positions, and the checker's verdict

``sieve`` applies the cheap tests, and ``sifting`` shares them among processes. ``search`` runs one
of the ``stages`` in the loop of all searches. ``first_part`` serves finite models.
"""
