from pathlib import Path

import pytest

from gadget_design import InputError, run
from gadget_design.lab.reading.layout import Layout
from gadget_design.lab.reading.points import read_table

CLEAN = "x,y\n1.5,2\n-3,4.25\n5,6\n"


COLUMNS = [[1.5, -3, 5], [2, 4.25, 6]]


def read(content, **layout):
    Path("données 1.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table("données 1.csv", Layout(**layout), False, "points")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN[4:],
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("x", "größe").encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n\n,,\n"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " ").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("-", "−"),
        "Measurements of 2026\n" + CLEAN,
        "Measurements,\n\n" + CLEAN[4:],
        "# run 3, 2024\n" + CLEAN + "#7,7\n",
        "# " + CLEAN,
        "Run 3, of 2026, final\n" + CLEAN,
        'x,y,note\n1.5,2,"two\nlines, here"\n-3,4.25,a\n5,6,b\n',
        'x,y\n"1,5",2\n-3,"4,25"\n5,6\n',
        "name,x,y,kind\nA1,1.5,2,é\nB2,-3,4.25,b\nC3,5,6,\n",
        "1.5,2,setosa\n-3,4.25,setosa\n5,6,virginica",
        "x,y\ncm,%\n" + CLEAN[4:],
        "Year,2024\n" + CLEAN[4:],
        "x,y\n3/2,2\n-3e0,17/4\n+5.,6\n",
    ],
)
def test_every_spelling_gives_the_same_points(content):
    assert read(content).rows.T.tolist() == COLUMNS


def test_all_that_is_set_aside_is_reported():
    notes = " ".join(read("Title\nname,x\na,1\nb,2\n").notes)
    assert all(
        part in notes for part in ("line 1 is a title", "line 2 is the header", "'name'", "2 rows")
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no points"),
        ("x,y\n", "no points"),
        ('x,y,note\n0,0,a\n5,5,"big one\n9,9,c\n', "line 3: a quotation mark"),
        ("name,x,y\na,0,0\nb,0,1\nc,9\nd,8\n", "line 4 has 2 values"),
        ("name,x,y\na,0\nb,0,1\nc,9,9\n", "line 2 has 2 values"),
        ("a,0\nb,0,1\nc,9,9\n", "line 2 has 3 values"),
        ("0,0,first\n0,1\n9,9\n", "line 2 has 2 values"),
        ("x y\n7 0.1 0.1\n2 0.3 0.4\n", "line 2 has 3 values"),
        ("0,1.5,2\n1,-3,4\n2,5,6\n", "column 1 just counts the rows.*--row-names"),
        (",2\n1.5,3\n4,5\n", "line 1, column '1': an empty cell"),
        ("x,y\n1kg,2m\n1,2\n3,4\n", "line 2, column 'x'"),
        ("x,y\nkg,m\nkg,m\n1,2\n3,4\n", "line 3, column 'x'"),
        ("1.0e+00 5\n2.0e+00 7\n3.0e+00 5\n", "column 1 just counts the rows"),
        ("x,sampleWeight\n1,0.5\n2,1\n", "weights.*--columns"),
        ("x,y\ncm,weight\n1,0.5\n2,1\n", "weights.*--columns"),
        ("x,cluster_size\n1,5\n2,7\n", "--labels"),
        ("x,cluster,km.cluster\n1,5,1\n2,7,2\n", "column 3.*--labels"),
        ("x,ID\n0.5,7.0\n2,9.0\n", "--labels"),
        ("oops,7\n1,2\n3,4\n", "line 1.*--header"),
        ('[{"x": 0, "y": 0}, {"x": 0, "y": 1}]', "not read from JSON"),
        ("country,2019,2020\nA,1.5,2.5\nB,1.6,2.4\n", "--header"),
        ("Unnamed: 0,x\n0,1.5\n1,2.5\n", "--columns"),
        ("CustomerID,x\n7,1.5\n9,2.5\n", "--columns"),
        (CLEAN + "#DIV/0!,1\n", "line 5"),
        (CLEAN + "7\n", "line 5 has 1 values"),
        (CLEAN + "7,nan\n", "line 5, column 'y': 'nan'"),
        (CLEAN + "-inf,1\n", "line 5, column 'x'"),
        (CLEAN + "1e999,1\n", "beyond the range"),
        (CLEAN + "7,\n", "an empty cell"),
        (CLEAN + "other,12\n", "line 5, column 'x'"),
        ("name,x\na,1\nb,2\nTotal,3\n", "line 4 looks like a summary"),
        (CLEAN + "end of file\n", "line 5 has 1 values"),
        (CLEAN + '"12,50.5",3\n', "line 5, column 'x'"),
        (CLEAN + "x,y\n1,2\n", "line 5"),
        ("NaN,NaN\n1,2\n3,4\n", "line 1"),
        ("1.5,oops\n1,2\n3,4\n", "line 1"),
        ("x,y\n1,NA\n2,NA\n", "line 2, column 'y'.*--drop-missing"),
        ("x,y\n1,5%\n2,7%\n", "line 2, column 'y'"),
        ("x;y\n1,234;2\n5;6\n", "decimals or thousands"),
        ("x;y\n1.234;2\n5;6\n", "decimals or thousands"),
        ("x;y\n1,5;2.5\n", "line 2"),
        ("1,05\n2,5\n", "--decimal ,"),
        ("id,x\n1,0.5\n2,0.7\n", "--columns"),
        ("x,label\n0.5,0\n0.7,1\n", "--labels"),
        ("0,1\n0.5,2.5\n", "--no-header"),
        (b"PK\x03\x04\x14\x00", "not a text file"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(content, message):
    with pytest.raises(InputError, match=f"données 1.csv: .*{message}"):
        read(content)


def test_options_settle_what_is_ambiguous():
    assert read("1,05\n2,5\n", decimal=",").rows.T.tolist() == [[1.05, 2.5]]
    assert read("1,05\n2,5\n", delimiter=",").rows.T.tolist() == [[1, 2], [5, 5]]
    assert read("id,x\n1,0.5\n2,0.7\n", columns="x").rows.T.tolist() == [[0.5, 0.7]]
    assert read("0,1\n0.5,2.5\n", header=True).rows.T.tolist() == [[0.5], [2.5]]
    assert read("0,1\n0.5,2.5\n", header=False).rows.T.tolist() == [[0, 0.5], [1, 2.5]]


def test_whole_numbers_beyond_floats_are_not_rounded():
    Path("big.csv").write_text("".join(f"{10**20 + n}\n" for n in (0, 1, 10, 11)))
    assert run("big.csv", 2).cost == 1
