import json
import pickle
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import PAPER, PAPER_TEXT, PAPER_TUPLE, TWO

import gadget_design as gd
from gadget_design.model.files import shipped

SMALL_MODELS = [
    name for name, path in shipped("models", ".toml").items() if path.stat().st_size < 20_000
]


@pytest.mark.parametrize("name", SMALL_MODELS)
def test_a_model_comes_back_the_same_from_its_keys_and_from_its_file(name):
    model = gd.load_model(name)
    keys = json.loads(json.dumps(model.to_dict()))
    assert keys["kind"] == model.kind
    assert gd.make_model(keys) == gd.make_model(**keys) == model
    assert gd.load_model(gd.save(model, "m.toml")) == model
    assert tomllib.loads(Path("m.toml").read_text())["format"] == model.format


def test_a_dictionary_does_wherever_a_model_does():
    keys = {key: value for key, value in PAPER.items() if key not in ("format", "name")}
    assert gd.solve(keys).objective == 375
    assert len(gd.inequalities(keys)) == 10
    assert gd.verify(PAPER_TUPLE, keys).valid
    assert gd.make_gadget(PAPER_TUPLE, keys).model.name == "model"
    assert gd.bracket_scale(keys, "5..5")
    assert gd.load_model(gd.save(keys, "m.toml")) == gd.make_model(keys)


def test_editing_the_keys_leaves_the_model_alone_and_needs_no_other_format():
    model = gd.make_model(PAPER, domain={"fix": {"f": 0}})
    keys = model.to_dict()
    keys["domain"]["fix"]["f"] = 1
    keys["gadget"]["start"]["a"] = "C0"
    assert model == gd.make_model(PAPER, domain={"fix": {"f": 0}})
    assert gd.make_model(model, forced=True).forced


def test_the_faults_are_those_of_a_file_and_have_their_places_as_data():
    text = PAPER_TEXT.replace('"q -> C0"', '"z -> C0"').replace("max = 100", "maxi = 100")
    Path("m.toml").write_text(text)
    errors = []
    for source in ("m.toml", tomllib.loads(text)):
        with pytest.raises(gd.InputError) as caught:
            gd.load_model(source)
        errors.append(pickle.loads(pickle.dumps(caught.value)).faults)
    for from_file, from_keys in zip(*errors, strict=True):
        cause = from_keys.removeprefix("model: ")
        assert from_file == f"m.toml: line {from_file.line}: {cause}"
        assert from_file.location == from_keys.location
    assert [(fault.location.keys, fault.location.entry) for fault in errors[1]] == [
        (("schedule", "procedures", "wake"), 2),
        (("domain", "maxi"), None),
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (PAPER | {"kind": "towr"}, "kind: unknown value 'towr'; did you mean 'tower'"),
        (PAPER | {"kind": "two-clusters"}, "unknown key 'leaf'"),
        (TWO | {"kind": "tower"}, "unknown key 'total_clusters'"),
        (PAPER | {"gadget": None}, "gadget: expected a table"),
        (
            PAPER | {"schedule": {"entry": "a", "procedures": {"a": [["p"]], 1: []}}},
            "expected text",
        ),
        (PAPER | {7: 1}, "unknown key '7'"),
        ({}, "'gadget' is missing"),
        ([1], "model: expected a model"),
    ],
)
def test_wrong_keys(keys, message):
    with pytest.raises(gd.InputError, match=message):
        gd.solve(keys)


def test_the_kind_may_be_stated():
    keys = {key: value for key, value in TWO.items() if key != "total_clusters"}
    assert gd.make_model(keys, kind="two-clusters") == gd.load_model("two-clusters")


def test_saving_a_model(cli):
    paper = gd.load_model("paper")
    assert gd.save(paper).parent == Path("models")
    assert gd.load_model(gd.save("paper-signed", "m.toml")).unknowns == paper.unknowns
    with pytest.raises(gd.InputError, match="written as TOML"):
        gd.save(paper, "m.json")
    with pytest.raises(gd.InputError, match="unknown procedure"):
        gd.save(replace(paper, entry="night"), "broken.toml")
    assert cli("new mine.toml --from", gd.save("two-clusters", "s.json")).status == 0
    assert gd.load_model("mine.toml").kind == "two-clusters"


def test_a_file_that_could_not_be_read_again_is_not_written(monkeypatch):
    paper = gd.load_model("paper")
    monkeypatch.setattr("gadget_design.model.limits.FILE_BYTES", 100)
    with pytest.raises(gd.InputError, match="larger than the limit"):
        gd.save(paper, "m.toml")
