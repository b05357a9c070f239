"""Files that a release saved. They are never edited; a new format gets a new folder."""

import shutil

import pytest
from helpers import ROOT

import gadget_design
from gadget_design import check_certificate, explore, load_model, load_solution, save, verify
from gadget_design.model.limits import FORMAT

FIRST, SECOND = ROOT / "tests/formats/1", ROOT / "tests/formats/2"


def test_each_format_has_its_files():
    assert {path.name for path in FIRST.parent.iterdir()} == {str(n + 1) for n in range(FORMAT)}


def test_format_1_opens_whole_and_is_written_back_the_same():
    solution = load_solution(FIRST / "solution.json")
    assert solution.model == load_model(FIRST / "model.toml")
    assert solution.model.top_start
    assert solution.model.base_cases
    assert (solution.status, solution.domain.distinct, solution.claim.solver) == (
        "optimal",
        True,
        "cpsat",
    )
    assert (verify(solution).valid, verify(solution).base) == (True, 1.404945)
    assert check_certificate(FIRST / "certificate.json") is None
    assert save(solution, "again.json").read_bytes() == (FIRST / "solution.json").read_bytes()


def test_a_checkpoint_of_format_1_resumes_with_its_records():
    shutil.copytree(FIRST, "saved")
    resumed = explore(2, "saved", reach=(-1, 1), batch=2, candidates=1)
    assert resumed.candidates > 1000
    assert resumed.records[0].base >= 1.404945


def test_format_2_opens_whole():
    solution = load_solution(SECOND / "solution.json")
    model = solution.model
    assert model == load_model(SECOND / "model.toml")
    assert (
        model.dimension,
        model.own_lowest,
        model.own_top,
        model.gadget.size,
        len(model.guess),
    ) == (2, 1, 1, 74, 11)
    assert verify(solution).forced
    assert [check_certificate(SECOND / f"{name}.json") for name in ("optimal", "not-forced")] == [
        None
    ] * 2


@pytest.mark.slow
def test_a_checkpoint_of_format_2_resumes_with_its_record():
    shutil.copytree(SECOND, "saved")
    resumed = explore(None, "saved", forced=True, dimension=3, seed=1, batch=4, candidates=1)
    assert (resumed.candidates, resumed.solution.model.gadget.size) == (2392, 9)


def test_the_released_names_are_all_there():
    released = """Improvement InputError Model Simulation Solution SolveResult UndecidedError
    Verdict bracket_scale check_certificate compare explore export figure gallery inequalities
    load_model load_solution make_gadget paths plot run save simulate smooth solve verify"""
    assert set(released.split()) <= set(gadget_design.__all__)
    paper = load_solution("paper")
    assert (paper.positions["q"], paper.translation, paper.instance(3)["q", 2]) == (13, 8, 73)


def test_format_3_opens_whole():
    third = FIRST.parent / "3"
    solution = load_solution(third / "solution.json")
    assert (solution.model, verify(solution).base) == (load_model(third / "model.toml"), 1.366294)
    assert check_certificate(third / "optimal.json") is None
    assert save(solution, "again.json").read_bytes() == (third / "solution.json").read_bytes()


@pytest.mark.slow
def test_a_checkpoint_of_format_3_resumes_with_its_record():
    shutil.copytree(FIRST.parent / "3", "saved")
    assert explore(4, "saved", total_clusters=2, batch=4, candidates=1).records[0].base == 1.316074


def test_format_4_opens_whole():
    fourth = FIRST.parent / "4"
    solution = load_solution(fourth / "solution.json")
    assert (solution.model, verify(solution).moves) == (load_model(fourth / "model.toml"), 20)
    assert save(solution, "again.json").read_bytes() == (fourth / "solution.json").read_bytes()
    for name in ("optimal", "not-forced"):
        assert check_certificate(fourth / f"{name}.json") is None
    assert [verify(fourth / f"{name}.jsonl").moves for name in ("run", "simulate")] == [2, 16]
