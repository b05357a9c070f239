"""The trusted core: verdicts and certificates, in exact arithmetic and the standard library alone.

Every verdict has two independent grounds. A *proof* reduces the model to finitely many
inequalities. A *witness* knows none of them, and simply makes the moves. If the two disagree,
there is no verdict.

    proof, verdict              ``verify``, and what it returns. Start here.
    kinds, checks               the table of kinds, and what each must supply
    inequality, impossible      what a move must satisfy, and moves that cannot be made at all
    simulate, clustering,
    lookout, tracing            the witness that every kind has
    certificate, cases,
    facts, forms                proofs that no gadget exists, or no better one

    repeating/                  what the kinds with levels share: the run's length, their verdict
    tower/, two_clusters/       the proof for each kind
"""
