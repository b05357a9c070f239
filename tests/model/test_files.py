import json
import random
import shutil
import tomllib
from pathlib import Path

import pytest
from helpers import PAPER, PAPER_TEXT, ROOT, model_of, random_tables

import gadget_design
from gadget_design import InputError, inequalities, load_model, load_solution, solve, verify
from gadget_design.model import files
from gadget_design.model.toml_text import model_to_toml

SOLUTION_TEXT = (ROOT / "solutions/paper.json").read_text()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_encodings_line_ends_and_paths(encoding, newline):
    Path("dossier é").mkdir()
    typed = PAPER_TEXT.replace("->", "→").replace("[-1]", "[−1]")
    for name, text in (("un modèle.toml", typed), ("une solution.json", SOLUTION_TEXT)):
        Path("dossier é", name).write_bytes(text.replace("\n", newline).encode(encoding))
    assert load_model("dossier é/un modèle.toml") == load_model("paper")
    assert load_solution("dossier é/une solution.json") == load_solution("paper")


def test_other_names_give_the_same_gadget_and_a_decimal_scale_is_exact():
    text = (
        PAPER_TEXT.replace("C1", "right")
        .replace('"p', '"π')
        .replace(" p =", ' "π" =')
        .replace("πaper", "paper")
    )
    Path("m.toml").write_text(
        text.replace('"f"', '"t"').replace("{ f =", "{ t =").replace("scale = 5", "scale = 4.1")
    )
    assert str(load_model("m.toml").domain.scale) == "41/10"
    found = solve("m.toml", 5, fix={"t": 0, "translation": 8}).solution
    assert found.positions == {"a": 9, "b": 6, "π": 5, "q": 13, "t": 0}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"q -> C0"', '"z -> C0"', r"wake, step 2: unknown point 'z'"),
        ('"q -> C0"', '"q -> c0"', r"wake, step 2: unknown cluster 'c0'; did you mean 'C0'"),
        ('"q -> C0"', '"wkae[-1]"', r"wake, step 2: unknown procedure 'wkae'; did you mean 'wake'"),
        ('"q -> C0"', '"wake"', r"wake: it calls itself on its own level.*wake\[-1\]"),
        ('"q -> C0"', '"day[+1]"', "calls upwards"),
        ('"q -> C0"', '"q => C0"', "wake, step 2: cannot read"),
        ('"q -> C0"', '"q"', "a move reads"),
        ('"q -> C0"', '"q -> C1"', r"wake, step 2 \('q -> C1'\): the point is already there"),
        ('"q -> C1",', '"q -> C1", "b -> C1",', r"day, step 6 \('b -> C1'\): the move would empty"),
        (
            '"p -> C1[-1]", "wake[-1]", "p',
            '"p -> C0[-1]", "wake[-1]", "p',
            "no cluster C0 on level 0",
        ),
        ('"q -> C0"', '"q -> C0[-99]"', "reaches too far"),
        ("entry", "entyr", "schedule: unknown key 'entyr'; did you mean 'entry'"),
        ('entry = "day"', 'entry = "night"', "schedule.entry: unknown procedure"),
        (', q = "C0"', "", "gadget.start: the key 'q' is missing"),
        ('a = "C1"', 'a = "C0"', "cluster C1 of level 1 starts empty"),
        ('q = "C0"', 'q = "C0[+1]"', r"does not exist; give it another under \[top\]"),
        ('"b", "p"', '"b", "b"', "b appears twice"),
        ('"b", "p"', '"b", "p,"', "is not a name"),
        ("scale = 5", "scale = 0", "domain.scale: the scale cannot be 0"),
        ("scale = 5", "scale = 9/2", r"not valid TOML.*line 26.*quotes"),
        ("scale = 5", "scale = nan", "domain.scale: 'NaN' is not a number"),
        ("min = 0", "min = 101", r"min \(101\) is above max \(100\)"),
        ("min = 0", "min = 0.5", "domain.min: expected a whole number"),
        ("format = 1", "format = 99", "format 99 is newer"),
        ("format = 1", "", "'format' is missing"),
    ],
)
def test_a_wrong_model_names_the_file_the_place_and_the_fix(old, new, message):
    assert old in PAPER_TEXT
    Path("wrong.toml").write_text(PAPER_TEXT.replace(old, new))
    with pytest.raises(InputError, match=f"^wrong.toml: .*{message}"):
        inequalities("wrong.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SOLUTION_TEXT.replace('"format": 1', '"format": 7', 1), "format 7 is newer"),
        (SOLUTION_TEXT.replace('"a": 9', '"a": 9.5'), "positions.a: expected a whole number"),
        (SOLUTION_TEXT.replace('"a": 9', '"a": true'), "positions.a"),
        (SOLUTION_TEXT.replace('"a": 9', '"a": 9, "a": 1'), "appears twice"),
        (SOLUTION_TEXT[:200], "not valid JSON.*line"),
        ("[]", "expected a table"),
    ],
    ids=range(6),
)
def test_a_wrong_solution(text, message):
    Path("wrong.json").write_text(text)
    with pytest.raises(InputError, match=f"^wrong.json: .*{message}"):
        verify("wrong.json")


def test_a_written_model_reads_back_the_same():
    draw = random.Random(0)
    odd = PAPER | {"name": 'a "b" \\ \x7f 😀\n', "domain": {"fix": {"t": 1}, "margin": "1/3"}}
    for tables in [odd, *(random_tables(draw) for _ in range(50))]:
        model = model_of(tables)
        assert model_of(tomllib.loads(model_to_toml(model))) == model


def test_a_solution_needs_no_other_file():
    assert json.loads(SOLUTION_TEXT)["model"]["schedule"] == PAPER["schedule"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{\n  // mine\n  "format": 1}', "line 2.*no comments"),
        ("a.json", '{"format": 1 /* one */}', "no comments"),
        ("a.json", '{"url": "a//b",}', r"char \d+\)$"),
        ("a.toml", "name = “x”", "left double quotation mark"),
        (
            "a.json",
            '{"format": 1, "model": ' + "[" * 10**6 + "]" * 10**6 + "}",
            "nested too deeply",
        ),
        ("a.toml", "a = " + "{b = " * 900 + "1" + "}" * 900, "nested too deeply"),
    ],
    ids=range(6),
)
def test_what_an_editor_left_in_a_file_is_named(name, text, message):
    Path(name).write_text(text)
    with pytest.raises(InputError, match=message):
        (verify if name.endswith("json") else inequalities)(name)


def test_a_user_s_own_results_are_not_shipped_ones(monkeypatch):
    Path("mine").mkdir()
    for name in ("paper", "my-own"):
        shutil.copy(ROOT / "solutions/paper.json", f"mine/{name}.json")
    Path("mine/shipped.txt").write_text("paper\n")
    monkeypatch.setattr(files, "_shipped_folder", lambda folder: Path("mine"))
    assert [exhibit.name for exhibit in gadget_design.gallery()] == ["paper"]
    assert verify("my-own").valid
