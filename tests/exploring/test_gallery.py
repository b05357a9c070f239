import re

import pytest
from helpers import ROOT, lines

from gadget_design import gallery, load_model
from gadget_design.model.files import shipped


@pytest.mark.slow
def test_the_gallery_matches_the_records_page_and_says_how_each_record_was_found():
    page = (ROOT / "docs/records.md").read_text()
    listed = dict(re.findall(r"^\| `([\w-]+)` \| (1\.\d+) \|", page, re.MULTILINE))
    records = [each for each in gallery() if each.name in shipped("models", ".toml")]
    assert len(records) > 4
    for exhibit in records:
        verdict, model = exhibit.verdict, exhibit.verdict.gadget.model
        assert (
            exhibit.sound,
            verdict.warnings,
            verdict.replayed >= (6 if model.total_clusters else 30),
        ) == (True, (), True)
        assert verdict.forced == model.forced
        assert verdict.distinct or model.forced
        assert load_model(exhibit.name) == model
        assert re.match("gadget-design (explore|smallest) --", model.found_by) or model.name in (
            "paper",
            "forced-plane",
            "two-clusters",
            "four-points-181",
        )
        assert listed.pop(exhibit.name, None) in (None, f"{verdict.base:.6f}")
    assert not listed


def test_it_gives_each_model_s_size_and_scale(cli, small_gallery):
    (paper,) = lines(cli("gallery --json").out)
    written = load_model("paper").to_dict()["schedule"]["procedures"].values()
    assert (paper["steps"], paper["scale"]) == (sum(map(len, written)), "5")
    assert re.search(rf"paper .* {paper['steps']} +5 ", cli("gallery").out)
