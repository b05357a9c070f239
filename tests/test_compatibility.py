"""Files that a release saved. They are never edited; a new format gets a new folder."""

import shutil

import pytest
from helpers import ROOT

from gadget_design import check_certificate, explore, load_model, load_solution, verify
from gadget_design.model.limits import FORMAT

every_format = pytest.mark.parametrize(
    "folder", [ROOT / f"tests/formats/{n + 1}" for n in range(FORMAT)], ids=lambda path: path.name
)


@every_format
def test_a_model_a_solution_and_a_certificate_open_whole(folder):
    solution = load_solution(folder / "solution.json")
    assert solution.model == load_model(folder / "model.toml")
    assert solution.model.top_start
    assert solution.model.base_cases
    assert (solution.status, solution.domain.distinct, solution.claim.solver) == (
        "optimal",
        True,
        "cpsat",
    )
    assert (verify(solution).valid, verify(solution).base) == (True, 1.404945)
    assert check_certificate(folder / "certificate.json") is None


@every_format
def test_a_checkpoint_resumes_with_its_records(folder):
    shutil.copytree(folder, "saved")
    resumed = explore(2, "saved", reach=(-1, 1), batch=2, candidates=1)
    assert resumed.candidates > 1000
    assert resumed.records[0].base >= 1.404945
