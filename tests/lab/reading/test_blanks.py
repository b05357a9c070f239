"""Blank cells in columns of text must cost no point."""

import random
from pathlib import Path

import pandas as pd
import pytest

from gadget_design import InputError, run
from gadget_design.lab.reading.layout import Layout
from gadget_design.lab.reading.points import read_table

NUMBERS = [range(3), range(-9, 99), (0.5, -1.25, 0.0, 1.0, 7.0), (2019, 2020, 3)]
WORDS = ("a", "b", "north", "New York", "x", "é", "A1", "one, two")


def points(source, **layout):
    return read_table(source, Layout(**layout), False, "points").rows.tolist()


def written(text):
    Path("p.csv").write_text(text)
    return "p.csv"


def random_frame(draw):
    size, share = draw.randint(3, 6), draw.choice([0.2, 0.5, 0.8])

    def words():
        blanks = [draw.random() < share for _ in range(size)]
        blanks[draw.randrange(size)] = False  # a column of nothing has no kind
        return [draw.choice(["", None]) if blank else draw.choice(WORDS) for blank in blanks]

    columns = [(name, draw.choices(draw.choice(NUMBERS), k=size)) for name in "xyz"]
    columns = columns[: draw.randint(1, 3)]
    columns += [(name, words()) for name in ("name", "kind")[: draw.randint(0, 2)]]
    draw.shuffle(columns)
    return pd.DataFrame(dict(columns), draw.choice([None, None, words()]))


def outcomes(seed, count, separators):
    """For each file: whether it has a header, its points or None, and those of its frame."""
    draw = random.Random(seed)
    for _ in range(count):
        frame, separator = random_frame(draw), draw.choice(separators)
        options = {"index": draw.random() < 0.5, "header": draw.random() < 0.5}
        if separator:
            frame.to_csv(path := "p.csv", sep=separator, **options)
        else:
            frame.to_excel(path := "p.xlsx", **options)
        expected = points(frame)
        assert expected == frame.select_dtypes("number").to_numpy().tolist()
        try:
            found = points(path)
        except InputError:
            found = None
        assert found in (None, expected), (frame.to_csv(sep=separator or ",", **options), path)
        yield options["header"], found is not None


@pytest.mark.parametrize(("separators", "count"), [(",;\t|", 400), ([None], 30)])
def test_a_frame_s_file_gives_its_points_or_without_a_header_an_error(separators, count):
    assert set(outcomes(0, count, separators)) == {(True, True), (False, True), (False, False)}


def test_with_spaces_which_hide_a_blank_cell_it_gives_its_points_or_an_error():
    assert sum(is_read for _, is_read in outcomes(0, 300, " ")) > 30


def test_a_blank_name_in_the_first_row_leaves_the_header_in_its_place():
    result = run(written("name,x,y\n,0,0\nb,0,1\nc,9,9\nd,9,8\n"), 2)
    assert (len(result.labels), result.cost) == (4, 1)


@pytest.mark.parametrize(
    "text",
    [
        ",0,1\n,5,7\n",
        "name,x,y\n,0,1\n,5,7\n",
        "Title\nname,x,y\n,0,1\nb,5,7\n",
        "x,y\n,cm\n0,1\n5,7\n",
        ",0,1\n8,0,1\n3,5,7\n",
        ",name,0,1\n0,,0,1\n1,b,5,7\n",
    ],
)
def test_an_empty_first_cell_costs_no_row_and_no_column(text):
    assert points(written(text)) == [[0, 1], [5, 7]]


@pytest.mark.parametrize("first", [[0, 1], [10, 20]])
def test_numbers_after_an_empty_corner_may_be_titles_or_a_point(first):
    path = written(",{},{}\nb,5,7\nc,9,8\n".format(*first))
    with pytest.raises(InputError, match=r"line 1 may be a point.*--no-header"):
        points(path)
    assert points(path, header=True) == [[5, 7], [9, 8]]
    assert points(path, header=False) == [first, [5, 7], [9, 8]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,,\nb,5,7\nc,9,8\n", "line 1, column '2': an empty cell"),
        ("a 5\n 7\n 9\n", "line 2 has 1 values"),
        ("name x\na 5\n 7\n 9\n", "line 3 has 1 values"),
        (' 5\n"New York" 7\n"Le Mans" 9\n', "line 2 has 2 values"),
    ],
)
def test_a_first_row_with_a_gap_is_not_set_aside(text, message):
    with pytest.raises(InputError, match=message):
        points(written(text))
