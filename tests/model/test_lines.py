import re
from pathlib import Path

from helpers import PAPER_TEXT


def faults(cli, text):
    """Each with the line that it names."""
    Path("model.toml").write_text(text)
    status, _, err = cli("inequalities model.toml")
    assert status == 2
    found = [
        re.fullmatch(r"error: model.toml: line (\d+): (.*)", line)
        for line in err.splitlines()
        if not line.startswith("  ")
    ]
    return [(text.splitlines()[int(each[1]) - 1], each[2]) for each in found]


def test_all_faults_come_at_once_each_with_its_line(cli):
    text, slips = (
        PAPER_TEXT,
        {
            "entry =": "entri =",
            '"p -> C1",': '"r -> C1",',
            '"wake[-1]",   ': '"wak[-1]",   ',
            "max = 100": "max = 1.5",
            'a = "C1"': 'a = "C9"',
        },
    )
    for old, new in slips.items():
        text = text.replace(old, new)
    found = faults(cli, text)
    assert len(found) == len(slips)
    assert {new for new in slips.values() for line, _ in found if new in line} == {*slips.values()}


def test_missing_keys_come_together(cli):
    found = faults(cli, '[gadget]\npoints = ["a"]\n[schedule]\n')
    missing = [re.search("key '(.*)' is missing", fault)[1] for _, fault in found]
    assert sorted(missing) == ["clusters", "format", "procedures", "start"]  # a plan needs no more


def test_an_impossible_move_has_its_line(cli):
    ((line, fault),) = faults(cli, PAPER_TEXT.replace('"q -> C0"', '"q -> C1"'))
    assert (line.startswith("wake"), "already there" in fault) == (True, True)


def test_a_flood_of_faults_is_cut_short(cli):
    Path("model.toml").write_text(
        PAPER_TEXT.replace('"q -> C0"', ", ".join(f'"x{n}"' for n in range(500)))
    )
    assert len(cli("inequalities model.toml").err.splitlines()) == 21
