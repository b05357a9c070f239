"""For each shipped model on the line: the time to solve, to certify and to check, and the size."""

import json
import tempfile
import time

from measure import command

from gadget_design import load_model, save, solve
from gadget_design.model.files import shipped


def main() -> None:
    print(
        f"{'model':22}{'optimum':>9}{'solve s':>9}{'certify s':>11}"
        f"{'verify s':>10}{'leaves':>8}{'kB':>7}"
    )
    solve(certify=True)  # imports are not timed
    cases = [(name, None) for name in shipped("models", ".toml") if load_model(name).dimension == 1]
    for name, bounds in [("paper", (-100, 100)), *cases]:
        times = [time.perf_counter()]

        def note(text: str, times: list[float] = times) -> None:
            if text.endswith("certifying"):
                times.append(time.perf_counter())

        result = solve(name, bounds=bounds, certify=True, progress=note)
        times.append(time.perf_counter())
        with tempfile.TemporaryDirectory() as folder:
            path = save(result.certificate, folder)
            checking, size = command("verify", path)[0], path.stat().st_size
        leaves = json.dumps(result.certificate.to_table()["trees"]).count("weights")
        print(
            f"{name:22}{result.objective:9}{times[1] - times[0]:9.2f}{times[2] - times[1]:11.2f}"
            f"{checking:10.2f}{leaves:8}{size / 1000:7.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
