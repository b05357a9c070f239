import csv
import errno
import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import NASTY, ROOT, lines, nasty_gadget

from gadget_design import (
    InputError,
    Solution,
    check_certificate,
    export,
    load_model,
    load_solution,
    save,
    solve,
    verify,
)
from gadget_design.check.verify import valid_verdict
from gadget_design.exporting.kinds import EXPORTS
from gadget_design.exporting.written import Written
from gadget_design.model.solution import Claim
from gadget_design.saving import Destination
from gadget_design.solving.problem import Problem


def test_a_wrong_certificate_is_not_saved():
    certificate = solve(scale=3).scales[0].impossible.certificate
    with pytest.raises(InputError, match="proves nothing"):
        save(replace(certificate, scale=Fraction(5)), "wrong.json")
    assert not Path("wrong.json").exists()


def test_a_gadget_that_the_search_wrongly_accepts_is_not_returned(monkeypatch):
    monkeypatch.setattr(Problem, "accepts", lambda self, point: True)
    monkeypatch.setattr("gadget_design.solving.milp.encoding.FIRST_MOVES", 1)
    with pytest.raises(InputError, match="not valid"):
        solve()


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"margin": "1/2"}, "short of the margin 1/2"),
        ({"max": 12}, "outside 0..12"),
        ({"min": 1}, "outside 1..100"),
        ({"fix": {"a": 8}}, "a = 8 does not hold"),
        ({"order": ["a", "b"]}, "a < b does not hold"),
    ],
)
def test_a_solution_that_breaks_its_own_domain_is_warned_of_and_not_saved(change, warning):
    document = json.loads((ROOT / "solutions/paper.json").read_text())
    Path("s.json").write_text(json.dumps(document | {"domain": document["domain"] | change}))
    assert [warning in each for each in verify("s.json").warnings] == [True]
    with pytest.raises(InputError, match=warning):
        save(load_solution("s.json"), "copy.json")


def test_a_name_or_a_path_will_do():
    assert load_solution(save("two-clusters", "copy.json")) == load_solution("two-clusters")
    assert check_certificate(save(ROOT / "tests/formats/1/certificate.json", "copy.json")) is None


@pytest.fixture(scope="module")
def best():
    return solve(count=3)


def test_a_toml_file_is_both_the_solution_and_the_model(cli):
    assert cli("solve --scale 4 -o x.toml").status == 0
    assert "(39, 26, 20, 50, 0, 36) at scale 4" in cli("verify x.toml").out
    assert load_model("x.toml") == load_model("paper")
    assert "objective 375" in cli("solve x.toml").out
    assert cli("run x.toml --gadgets 2").status == 0
    Path("x.toml").write_text(Path("x.toml").read_text().replace("q = 50", "q = 40"))
    assert not verify("x.toml")
    assert cli("new mine.toml --from x.toml").status == 0
    status, _, err = cli("verify mine.toml")
    assert (status, "only a model" in err) == (2, True)


@pytest.mark.parametrize("path", ["x.toml", "x.csv"])
@pytest.mark.parametrize("name", ["two-clusters", "forced-plane", "five-points", "nasty", "data"])
def test_each_kind_reads_back_from_each_format(name, path):
    if name == "nasty":
        solution = replace(Solution.of(nasty_gadget()), claim=Claim(given=NASTY))
    elif name == "data":
        model = {"start": {"scale": "A", "rank": "A", "c": "B"}, "moves": ["rank -> B"]}
        positions = {"scale": "-1/3", "rank": "5/2", "c": 3}
        Path("d.json").write_text(json.dumps({"format": 4, "model": model, "positions": positions}))
        solution = load_solution("d.json")
    else:
        solution = load_solution(name)
    assert load_solution(save(solution, path)) == solution


def test_a_certificate_in_a_toml_file_keeps_its_model():
    save(ROOT / "tests/formats/1/certificate.json", "c.toml")
    assert (check_certificate("c.toml"), load_model("c.toml").name) == (None, "paper")
    with pytest.raises(InputError, match="no table"):
        save("c.toml", "c.csv")


@pytest.mark.parametrize("path", ["x.toml", "x.csv"])
def test_json_under_another_name_still_reads(path):
    Path(path).write_bytes((ROOT / "solutions/paper.json").read_bytes())
    assert verify(path).gadget == load_solution("paper")


def test_each_row_of_a_table_is_checked_in_any_order(cli, best):
    header, *rows = save(best, "x.csv").read_text().splitlines()
    assert header.startswith(best.to_csv().splitlines()[0] + ",")
    assert save("x.csv", "copy.csv").read_text() == Path("x.csv").read_text()
    assert "All 3 rows are valid." in cli("verify x.csv").out
    spoilt = rows[1].replace(",10,7,6,14,", ",10,7,6,1,")
    Path("x.csv").write_text("\n".join([header, rows[2], spoilt, rows[0]]))
    status, out, _ = cli("verify x.csv --json")
    assert (status, [line["valid"] for line in lines(out)]) == (1, [True, False, True])
    assert "these do not pass: 2." in cli("verify x.csv").out
    assert not verify("x.csv")


@pytest.mark.parametrize("delimiter", ";\t")
def test_a_table_that_a_spreadsheet_has_saved_anew_reads(best, delimiter):
    header, *rows = csv.reader(save(best, "x.csv").read_text().splitlines())
    with open("x.csv", "w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file, delimiter=delimiter).writerows([[f"{x} " for x in header], *rows, [" "]])
    assert verify("x.csv").gadget == best.solution


def test_a_table_without_its_model_is_told_it(cli, best):
    Path("old.csv").write_text(best.to_csv())
    status, _, err = cli("verify old.csv")
    assert (status, "--model paper" in err) == (2, True)
    assert cli("verify old.csv --model paper").status == 0
    assert cli("verify --model paper", save(best, "new.csv")).status == 2


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",q,", ",r,", "the column 'q' is missing"),
        (",q,", ",p,", "same name"),
        ("rank,", "x,", "expected a table of solutions"),
        (",10,7,", ",10,", "row 2 has 10 cells"),
        (",10,7,", ",10,x,", "row 2: positions.b"),
        ('"{""format', '"{"format', "not valid CSV"),
        ('""format"": 1, ""domain', '""domain', "'format' is missing"),
    ],
)
def test_a_damaged_table_is_refused(cli, best, old, new, cause):
    Path("x.csv").write_text(save(best, "x.csv").read_text().replace(old, new, 1))
    status, _, err = cli("verify x.csv")
    assert (status, cause in err) == (2, True)


def test_the_rows_of_two_models_are_not_taken_for_one(best):
    other = replace(best.solution, model=replace(best.solution.model, name="other"))
    with pytest.raises(InputError, match="one model"):
        Destination("x.csv").save(best.solution, other)
    rows = save(best, "x.csv").read_text() + save(other, "y.csv").read_text().splitlines()[1]
    Path("x.csv").write_text(rows)
    with pytest.raises(InputError, match="different searches"):
        verify("x.csv")


def test_a_long_model_goes_on_in_further_columns(monkeypatch, best):
    monkeypatch.setattr("gadget_design.model.solution_table._LONGEST_CELL", 7)
    rows = list(csv.reader(save(best, "x.csv").read_text().splitlines()))
    assert max(map(len, rows[1])) <= len("...") + 7
    assert load_solution("x.csv") == best.solution


def test_a_name_stays_text_in_a_spreadsheet(cli, best):
    names = ["=1+1", "@x", "-1", "a,=1", "+A1"]
    with open("p.csv", "w", newline="") as file:
        csv.writer(file).writerows([("x", "team"), *enumerate(names)])
    assert cli("run p.csv --labels team -o labels.csv").status == 0
    written = list(csv.reader(Path("labels.csv").read_text().splitlines()))
    assert written == [["'=1+1"], ["'@x"], ["-1"], ["a,=1"], ["'+A1"]]
    assert cli("run p.csv --columns x --labels labels.csv").status == 0
    claimed = replace(best.solution, claim=Claim("=1+1"))
    assert ",'=1+1," in save(claimed, "x.csv").read_text()
    assert ",'=1+1," in replace(best, solutions=(claimed,)).to_csv()


def test_a_solution_is_proved_once_but_a_changed_one_again(monkeypatch, best):
    proved = []

    def counting(solution):
        proved.append(solution.values)
        return valid_verdict(solution)

    monkeypatch.setattr("gadget_design.saving.checking.valid_verdict", counting)
    Destination("x.csv").save(*best.without_claims("stopped").solutions)
    assert not proved
    good = best.solution
    for change in (
        {"values": (9, 6, 5, 12, 0, 8)},
        {"scale": Fraction(3)},
        {"domain": replace(good.domain, max=12)},
        {"model": replace(good.model, forced=True)},
        {"stored_objective": 1},
    ):
        with pytest.raises(InputError):
            Destination("bad.json").save(good, replace(good, **change))
    assert not list(Path().glob("bad*"))


def test_ctrl_c_waits_until_all_is_written(monkeypatch, best):
    presses = [KeyboardInterrupt]

    def fsync(_):
        if presses:
            raise presses.pop()

    monkeypatch.setattr("os.fsync", fsync)
    with pytest.raises(KeyboardInterrupt):
        Destination("b.json").save(*best.solutions)
    assert sorted(map(str, Path().iterdir())) == ["b-2.json", "b-3.json", "b.json"]


@pytest.mark.parametrize(("path", "shown"), [("x.csv", "2,5,398,"), ("x.json", '"objective": 398')])
def test_what_meets_a_full_disk_is_printed(cli, monkeypatch, path, shown):
    def fsync(_):
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr("os.fsync", fsync)
    status, out, err = cli("solve --count 2 --certify -o", path)
    assert (status, shown in out, '"trees"' in out, "No space left" in err) == (2, True, True, True)


def test_the_tables_of_a_proof_replace_no_file(monkeypatch):
    def latex(verdict, name):
        return Written(f"see {name}", tables="[]")

    monkeypatch.setitem(EXPORTS, "tower", EXPORTS["tower"]._replace(latex=latex))
    Path("p-tables.json").write_text("the user's own")
    assert export("paper", "latex", "p.tex").read_text() == "see p-tables-2.json"
    assert Path("p-tables-2.json").read_text() == "[]"
    assert Path("p-tables.json").read_text() == "the user's own"


def test_two_outputs_cannot_share_a_file(cli):
    status, _, err = cli("run five-points -o x --trace ./x")
    assert (status, "two outputs" in err) == (2, True)


def test_the_saved_files_of_format_5_open(cli):
    saved = ROOT / "tests/formats/5"
    status, out, _ = cli("verify --json", saved / "solution.toml", saved / "solutions.csv")
    assert (status, len(lines(out))) == (0, 4)
    assert load_model(saved / "solution.toml") == load_model("paper")
