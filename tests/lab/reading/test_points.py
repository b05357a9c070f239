"""What R, pandas, numpy and spreadsheets write by default."""

import gzip
import io
import re
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import COMMAND, lines, needs

from gadget_design import InputError, export, run
from gadget_design.lab.reading import points as reader
from gadget_design.lab.reading.delimited import read_sheet
from gadget_design.lab.reading.layout import Layout

POINTS = np.array([[0.5, 0], [1.5, 0], [9, 8.25], [9, 9.25], [0, 2]])


CENTRES = np.array([[9.0, 9], [0.5, 1]])


LABELS = [2, 1, 1, 2, 2]


def read(path, **layout):
    return reader.read_table(path, Layout(**layout), False, "points")


@needs("Rscript")
def test_all_that_r_writes():
    script = """
    x <- cbind(c(0.5, 1.5, 9, 9, 0), c(0, 0, 8.25, 9.25, 2))
    named <- data.frame(a = x[, 1], b = x[, 2], row.names = c("7", "Mazda RX4", "3", "z", "12"))
    things <- list(points = x, named = named, column = x[, 1], centres = rbind(c(9, 9), c(0.5, 1)),
                   labels = c(2, 1, 1, 2, 2))
    for (name in names(things)) {
        write.csv(things[[name]], paste0(name, ".csv"))
        write.csv(things[[name]], paste0(name, ".plain"), row.names = FALSE)
        write.csv2(things[[name]], paste0(name, ".csv2"))
        write.table(things[[name]], paste0(name, ".table"))
        write.table(things[[name]], paste0(name, ".bare"), col.names = FALSE)
        write.table(things[[name]], paste0(name, ".tabs"), sep = "\\t")
    }
    """
    Path("write.R").write_text(script)
    subprocess.run(["Rscript", "write.R"], check=True)
    for kind in ("csv", "plain", "csv2", "table", "bare", "tabs"):
        for name, expected in (("points", POINTS), ("named", POINTS), ("column", POINTS[:, :1])):
            table = read(f"{name}.{kind}")
            assert table.rows.tolist() == expected.tolist(), (name, kind)
            assert any("row names" in note for note in table.notes) == (kind != "plain")
        assert run(POINTS, centres=f"centres.{kind}").labels == (1, 1, 0, 0, 1), kind
        assert run(POINTS, labels=f"labels.{kind}", max_steps=0).labels == (1, 0, 0, 1, 1), kind


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("named", [True, False])
def test_all_that_pandas_writes(index, header, named):
    options, columns = {"index": index, "header": header}, ["x", "y"] if named else None
    pd.DataFrame(POINTS, columns=columns).to_csv("p.csv", **options)
    pd.DataFrame(CENTRES, columns=columns).to_csv("c.csv", **options)
    pd.Series(LABELS, name="group" if named else None).to_csv("l.csv", **options)
    answer = (
        {"row_names": True}
        if index and not header
        else {"header": True}
        if header and not (index or named)
        else {}
    )
    if answer:
        with pytest.raises(InputError, match="say which"):
            read("p.csv")
    assert read("p.csv", **answer).rows.tolist() == POINTS.tolist()
    assert run("p.csv", centres="c.csv", **answer).labels == (1, 1, 0, 0, 1)
    assert run(POINTS, labels="l.csv", max_steps=0).labels == (1, 0, 0, 1, 1)


def test_a_counting_column_can_be_a_coordinate():
    Path("p.csv").write_text("1,5.5\n2,7\n3,1\n")
    assert read("p.csv", row_names=False).rows[:, 0].tolist() == [1, 2, 3]


def workbook(rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.create_sheet("data").append(row) if len(book.worksheets) == 1 else book["data"].append(
            row
        )
    book.save(stream)
    return stream.getvalue()


def as_npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


CSV = "x,y\n" + "".join(f"{x},{y}\n" for x, y in POINTS)


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CSV.encode("utf-16")),
        as_npy(POINTS),
        gzip.compress(as_npy(np.asfortranarray(POINTS, np.float32))),
        workbook([["x", "y"], *POINTS.tolist()]),
        workbook(
            [[None, "Title"], [], [None, "x", "y"], *([None, *row] for row in POINTS.tolist())]
        ),
    ],
    ids=["gz", "npy", "npy.gz", "xlsx", "xlsx with a title"],
)
def test_other_kinds_of_file(content):
    Path("points").write_bytes(content)
    assert read("points").rows.tolist() == POINTS.tolist()
    Path("points").write_bytes(content[: len(content) * 2 // 3])
    with pytest.raises(InputError, match=r"^points: .*(damaged|readable)"):
        read("points")


def test_a_pickle_is_never_loaded():
    Path("p.npy").write_bytes(as_npy(np.array([{}, 1], object)))
    with pytest.raises(InputError, match="Python objects"):
        read("p.npy")


def test_standard_input():
    done = subprocess.run(
        [*COMMAND, "run", "-", "-k", "2", "--json"], input=CSV, text=True, capture_output=True
    )
    assert lines(done.stdout)[0]["cost"] == run(POINTS, 2).cost
    assert "standard input: 5 rows" in done.stderr


@pytest.mark.parametrize("columns", ["2..4", "2-4", "2:4", "b..c-d", "b,3-4", "b:c-d"])
def test_ranges_of_columns(columns):
    Path("p.csv").write_text("a,b,x,c-d,e\n1,2,3,4,5\n")
    assert read("p.csv", columns=columns).rows.tolist() == [[2, 3, 4]]
    for wrong, message in (("4..2", "empty"), ("2..9", "unknown column '9'")):
        with pytest.raises(InputError, match=message):
            read("p.csv", columns=wrong)


@pytest.mark.parametrize("text", ['x,y\n"1,200.5","3,000"\n7,0.5\n', "x;y\n1.200,5;3.000\n7;0,5\n"])
def test_thousands_where_the_file_shows_its_decimal_mark(text):
    Path("p.csv").write_text(text)
    assert read("p.csv").rows.tolist() == [[1200.5, 3000], [7, 0.5]]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ('x,y\n0.5,"1,200"\n', [[0.5, 1200]]),
        ("x\ty\n1,200\t7\n3\t1.25\n", [[1200, 7], [3, 1.25]]),
        ("x;y\n1.200;0,5\n", [[1200, 0.5]]),
        ("x;y\n1.200;3.000.000\n", [[1200, 3_000_000]]),
    ],
)
def test_any_cell_can_show_the_decimal_mark(text, rows):
    Path("p.csv").write_text(text)
    assert read("p.csv").rows.tolist() == rows


def test_two_doubtful_marks_do_not_settle_each_other():
    Path("p.csv").write_text('x,y\n1.500,"1,200"\n')
    with pytest.raises(InputError, match=r"'1,200'.*decimals or thousands"):
        read("p.csv")


def test_rows_with_missing_values_are_dropped_on_request_and_labels_stay_in_line(cli):
    Path("p.csv").write_text("x,y\n0,0\nNA,1\n0,1\n9,\n9,9\n")
    assert "--drop-missing" in cli("run p.csv -k 2").err
    status, out, err = cli("run p.csv -k 2 --drop-missing -o labels.txt --json")
    labels = Path("labels.txt").read_text().split()
    assert (status, lines(out)[0]["dropped"], labels[1::2], "2 rows with" in err) == (
        0,
        [1, 3],
        ["NA"] * 2,
        True,
    )
    assert labels[0] == labels[2] != labels[4]
    assert run("p.csv", labels="labels.txt", drop_missing=True).moves == 0


@pytest.mark.parametrize("hole", [np.nan, None, pd.NA])
def test_a_hole_in_an_array_names_its_row(hole):
    rows = [[0, 0], [1, 1], [2, hole], [9, 9]]
    with pytest.raises(InputError, match=r"row 3 \(index 2\)"):
        run(rows, 2)
    assert run(rows, 2, drop_missing=True).dropped == (2,)


@pytest.mark.parametrize(
    "last",
    [
        "7,8",
        "7,nan",
        "7",
        "7,8,9",
        "1e-400,1",
        f"{2**53 + 1},1",
        "total,3",
        "#7,8",
        "1/3,2",
        "1_0,2",
    ],
)
@pytest.mark.parametrize("more", [0, 9])
def test_a_large_file_is_read_as_a_small_one_is(monkeypatch, last, more):
    def outcome():
        try:
            return read("p.csv").rows.tolist()
        except InputError as error:
            return str(error)

    Path("p.csv").write_text(f"Title\n\n{CSV}{CSV[4:] * 220}{last}\n{CSV[4:] * more}")
    careful = outcome()
    monkeypatch.setattr(reader, "_BLOCK", 50)
    assert outcome() == careful
    if isinstance(careful, list):
        in_bulk = reader._in_bulk(Path("p.csv").read_text(), Layout(), False)
        assert (in_bulk is not None) == (last == "7,8")


@pytest.mark.parametrize("place", [0, 1500, 3000])
def test_a_fault_in_a_large_file_is_named_without_a_careful_reading_of_the_rest(monkeypatch, place):
    def short_only(text, *rest):
        assert text.count("\n") < 1100
        return read_sheet(text, *rest)

    Path("p.csv").write_text("x,y\n" + "0.5,7\n" * place + "1,oops\n" + "2,3\n" * (3000 - place))
    monkeypatch.setattr(reader, "_BLOCK", 50)
    monkeypatch.setattr(reader, "read_sheet", short_only)
    with pytest.raises(InputError, match=f"line {place + 2}, column 'y'"):
        read("p.csv")


@pytest.mark.parametrize(
    ("name", "m"), [("record", 3), ("paper", 40), ("forced-plane", 4), ("three-points", 30)]
)
def test_an_exported_csv_is_numbers_to_pandas(name, m):
    table = pd.read_csv(export(name, "csv", "p.csv", m))
    assert table["x"].dtype.kind in "if"
    assert "/" not in Path("p.csv").read_text()


@pytest.mark.parametrize(("last", "noted"), [("1", False), ("#DIV/0!", True), ("\uff11", True)])
def test_a_stray_word_among_numbered_labels_is_pointed_out(last, noted):
    Path("l.txt").write_text(f"0\n0\n1\n1\n{last}\n", encoding="utf-8")
    assert any("of its own" in note for note in run(POINTS, labels="l.txt").notes) == noted


FOUR = {"x": [0, 0, 9, 9], "y": [0, 1, 9, 8]}


def in_every_form(columns):
    """The same table as a data frame, a structured array, and three kinds of file."""
    frame = pd.DataFrame(columns)
    frame.to_csv("p.csv", index=False)
    frame.to_excel("p.xlsx", index=False)
    records = np.rec.fromarrays(list(map(np.array, columns.values())), names=list(columns))
    np.save("p.npy", records)
    return frame, records, "p.csv", "p.xlsx", "p.npy"


@pytest.mark.parametrize(
    "name", ["cluster", ".cluster", "km.cluster", "Cluster_ID", "kmeans label"]
)
def test_a_column_of_clusters_is_the_start_in_any_spelling_and_form(name):
    for source in in_every_form(FOUR | {name: [1.0, 2, 1, 2], "model": [*"abcd"]}):
        assert run(source, 2, max_steps=0).labels == (0, 1, 0, 1)
        assert run(source, 2).cost == 1


@pytest.mark.parametrize("name", ["weight", "Sample Weights", "id"])
def test_a_doubtful_column_is_asked_about_in_any_form(name):
    for source in in_every_form(FOUR | {name: [1, 5, 1, 5]}):
        with pytest.raises(InputError, match=f"'{name}'.*--columns"):
            run(source, 2)
        assert run(source, 2, columns="x,y").cost == 1
        assert run(source, columns="x,y", labels=name, max_steps=0).clusters == ("1", "5")


def test_a_distance_to_a_cluster_is_no_cluster():
    assert run(pd.DataFrame(FOUR | {"to_cluster": [0.5] * 4}), 2).cost == 1


def test_a_counter_in_an_array_or_under_a_name_is_pointed_out():
    rows = [[1, 0], [2, 0], [3, 9]]
    for source in (rows, pd.DataFrame(rows, columns=["time", "x"])):
        assert "just counts the rows" in run(source, 2).notes[0]
    np.save("p.npy", rows)
    with pytest.raises(InputError, match="--row-names"):
        run("p.npy", 2)
    assert run("p.npy", 2, row_names=True).cost == 0


def test_options_for_files_are_refused_for_an_array():
    with pytest.raises(InputError, match="files only"):
        run(POINTS, 2, header=True)


@pytest.mark.parametrize(
    ("labels", "noted"),
    [
        (["north", "NORTH"], True),
        (["a b", "a_b"], True),
        (["1", "01"], True),
        (["1", "-1"], False),
        (["s\u00fcd", "su\u0308d"], True),
    ],
)
def test_labels_that_look_alike_are_pointed_out(labels, noted):
    assert any("look alike" in note for note in run([0, 1], labels=labels).notes) == noted


def saved_workbook(change):
    book = openpyxl.load_workbook(
        io.BytesIO(workbook([[*FOUR], *zip(*FOUR.values(), strict=True)]))
    )
    change(book)
    book.save("p.xlsx")
    return "p.xlsx"


def test_a_hidden_sheet_is_read_only_by_name(cli):
    def hide_one(book):
        for x in (0, 4, 50):
            book["Sheet"].append([x])
        book["Sheet"].sheet_state, book.active = "hidden", 1

    assert run(saved_workbook(hide_one), 2).cost == 1
    assert lines(cli("run p.xlsx -k 2 --sheet Sheet --json").out)[0]["cost"] == 8
    assert "did you mean 'data'" in cli("run p.xlsx -k 2 --sheet dat").err
    Path("p.csv").write_text(CSV)
    assert "goes with a workbook" in cli("run p.csv -k 2 --sheet data").err


def test_a_far_cell_with_only_a_format_is_nothing():
    def colour(book):
        book["data"]["XFD100000"].number_format = "0.00"

    assert run(saved_workbook(colour), 2).cost == 1


@pytest.mark.parametrize(("saved", "cost"), [("", None), ("0", None), ("1", 1)])
def test_a_formula_needs_its_saved_value(saved, cost):
    def calculate(book):
        book["data"]["B3"] = "=B2+1"

    with zipfile.ZipFile(saved_workbook(calculate)) as old, zipfile.ZipFile("q.xlsx", "w") as new:
        for name in old.namelist():
            filled = re.sub(r"<v ?/>|<v></v>", f"<v>{saved}</v>", old.read(name).decode())
            new.writestr(name, filled)
    if cost:
        assert run("q.xlsx", 2).cost == cost
    else:
        with pytest.raises(InputError, match="from B3 on, have no saved values"):
            run("q.xlsx", 2)
