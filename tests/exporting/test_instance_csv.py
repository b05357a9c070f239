import csv
from fractions import Fraction

import pytest
from helpers import nasty_gadget

from gadget_design import export, run
from gadget_design.exporting.instance_csv import decimal_text


@pytest.mark.parametrize(
    ("source", "m"), [("paper", 3), ("paper", 26), ("short-proof", 9), (nasty_gadget(), 3)]
)
def test_run_reads_the_csv_back(source, m):
    from_file = run(export(source, "csv", "points.csv", m), rule="first")
    direct = run(source, gadgets=m, rule="first")
    assert (from_file.moves, from_file.labels) == (direct.moves, direct.labels)
    assert float(from_file.cost) == pytest.approx(float(direct.cost))


@pytest.mark.slow
def test_the_csv_has_each_copy_and_floats_follow_the_run():
    rows = list(csv.DictReader(export("forced-plane", "csv", "p.csv", 11).read_text().splitlines()))
    assert (len(rows), rows[0]["x"], rows[0]["y"], rows[0]["cluster"]) == (
        74 * 11 - 5,
        "42019",
        "32672",
        "0",
    )
    assert {(row["x"], row["y"]) for row in rows if row["point"] == "A_2"} == {
        ("2300040", "1741717.5")
    }
    result = run("p.csv")
    assert (result.moves, result.converged, type(result.cost)) == (5115, True, float)
    from_centres = run("p.csv", centres=export("forced-plane", "centres", "c.csv", 11))
    assert 5115 - 100 < from_centres.moves <= 5115
    assert from_centres.labels == result.labels


@pytest.mark.parametrize("number", ["0", "-45/2", "1/1024", f"{3**200}/{5**90}", str(2**70)])
def test_decimals_are_exact_where_they_end(number):
    assert Fraction(decimal_text(Fraction(number))) == Fraction(number)
    assert decimal_text(Fraction(2, 3)) == "0." + "6" * 39 + "7"
