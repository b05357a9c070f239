"""The process in which HiGHS runs: a question on each line of its input, and an answer to each.

``highs`` starts this file as a script. It imports nothing of ours, and so starts sooner.
"""

import json
import os
import queue
import signal
import sys
import threading
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

# No further integer point fits into this, and one that lies exactly on a row is not lost.
_SLACK = 1e-3
_OPTIONS = {"mip_rel_gap": 0, "presolve": False, "threads": 1}


def answer(question: dict[str, Any]) -> dict[str, Any]:
    rows = question["rows"]
    matrix = np.zeros((len(rows) + 1, len(question["lows"])))  # the objective comes last
    for row, terms in zip(matrix, [*rows, question["objective"]], strict=True):
        row[list(map(int, terms))] = list(terms.values())
    bounds = [bound - _SLACK for bound in question["bounds"]]
    result = milp(
        matrix[-1],
        integrality=question["whole"],
        bounds=Bounds(question["lows"], question["highs"]),
        constraints=LinearConstraint(matrix[:-1], bounds, np.inf),
        options=_OPTIONS | question["limits"],
    )
    values = None if result.x is None else list(map(round, result.x))
    return {"status": result.status, "message": result.message, "values": values}


def _listen(questions: "queue.SimpleQueue[str]") -> None:
    """The input closes when our parent ends, however it does. Then so must we, at once."""
    for line in sys.stdin:
        questions.put(line)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # HiGHS now and then prints a line, which would spoil the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    questions: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[questions], daemon=True).start()
    while True:
        try:
            reply = answer(json.loads(questions.get()))
        except Exception as error:
            reply = {"status": None, "message": repr(error), "values": None}
        print(json.dumps(reply), file=answers, flush=True)


if __name__ == "__main__":
    main()
