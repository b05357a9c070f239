"""The trusted core: verdicts and certificates, in exact arithmetic and the standard library alone.

A verdict rests on a *proof*, which covers every instance of the model. A *witness* knows nothing of
that proof, and simply makes the moves, in as many instances as it can afford. If the two disagree,
there is no verdict. Each kind's ``judge`` must ask its witness.

    verify, verdict             ``verify``, and what it returns. Start here.
    kinds, checks               the table of kinds, and what each must supply
    inequality, impossible      what a move must satisfy, and moves that cannot be made at all
    simulate, clustering,
    lookout, tracing            the witness that every kind has
    proof, certificates         what all certificates share, and the table of them
    certificate, cases,
    facts, forms, cancelling,
    side_conditions             proofs that no gadget exists, or no better one
    symbolic/                   the same with exact roots, and for a range of scales

    worst_case/                 proofs that no n points of the line have a longer run
    repeating/                  what the kinds with levels share: the run's length, their verdict
    tower/, two_clusters/,
    finite/                     the proof for each kind
"""
