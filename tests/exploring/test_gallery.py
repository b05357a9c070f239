import pytest
from helpers import ROOT

from gadget_design import gallery, load_model
from gadget_design.model.files import shipped


@pytest.mark.slow
def test_the_gallery_matches_the_readme_and_says_how_each_record_was_found():
    readme = (ROOT / "README.md").read_text()
    records = [each for each in gallery() if each.name in shipped("models", ".toml")]
    assert len(records) > 4
    for exhibit in records:
        verdict, model = exhibit.verdict, exhibit.verdict.gadget.model
        assert (exhibit.sound, verdict.warnings, verdict.replayed >= 30) == (True, (), True)
        assert verdict.forced == model.forced
        assert verdict.distinct or model.forced
        assert load_model(exhibit.name) == model
        assert "gadget-design explore --" in model.found_by or model.name in (
            "paper",
            "forced-plane",
        )
        assert f"| `{exhibit.name}` | {verdict.base:.6f} |" in readme
