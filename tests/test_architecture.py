import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest
from helpers import ROOT

import gadget_design
from gadget_design.check.kinds import CHECKS
from gadget_design.cli.kinds import WORDINGS
from gadget_design.exploring.repair.kinds import REPAIRING
from gadget_design.exporting.kinds import EXPORTS
from gadget_design.model.parsing.kinds import KINDS
from gadget_design.solving.kinds import SOLVING

ORDER = "shown progress model stopping check saving compiled drawing"
ORDER += " solving lab exploring exporting cli"


LAYERS = {name: rank for rank, name in enumerate(ORDER.split())}


SOURCES = [
    path for path in (ROOT / "gadget_design").rglob("*.py") if not path.stem.startswith("__")
]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield node.module.split(".")


def layer(path):
    return path.relative_to(ROOT).parts[1].removesuffix(".py")


def test_a_layer_imports_only_from_those_before_it():
    for path in SOURCES:
        for package, *parts in imports(path):
            if package == "gadget_design":
                used = parts[0] if parts else "cli"
                assert used == layer(path) or LAYERS[used] < LAYERS[layer(path)], path


def used_by(path):
    """Each module that it imports, in any spelling."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


GRAPH = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): {
        *used_by(path)
    }
    for path in (ROOT / "gadget_design").rglob("*.py")
}


def test_no_modules_import_each_other_in_a_circle():
    inner = {name: used for name, used in GRAPH.items() if name != "gadget_design"}
    assert inner.keys() <= set(TopologicalSorter(inner).static_order())


@pytest.mark.parametrize("name", ["shown", "progress", "model", "stopping", "check"])
def test_the_trusted_core_uses_the_standard_library_alone(name):
    used = {parts[0] for path in SOURCES if layer(path) == name for parts in imports(path)}
    # The second is imported only while types are checked.
    assert used - sys.stdlib_module_names <= {"gadget_design", "typing_extensions"}


WITNESSES = {"simulate", "clustering", "lookout", "tracing", "tower.replay", "tower.replayer"}


@pytest.mark.parametrize("witness", sorted(WITNESSES))
def test_a_witness_uses_nothing_of_the_derivation_not_even_through_others(witness):
    reached = [f"gadget_design.check.{witness}"]
    for module in reached:
        reached += (GRAPH[module] & GRAPH.keys()) - set(reached)
    beyond_model = {name for name in reached if LAYERS[name.split(".")[1]] >= LAYERS["check"]}
    allowed = {f"gadget_design.check.{name}" for name in WITNESSES}
    assert beyond_model <= allowed


def test_verify_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "gadget_design", "verify", "paper"]
    log = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "fractions" in loaded
    assert not loaded & {"ortools", "pulp", "numpy", "numba", "matplotlib", "distributed", "scipy"}


def test_no_public_name_hides_a_package():
    assert not LAYERS.keys() & set(gadget_design.__all__)
    assert {layer(path) for path in SOURCES} == LAYERS.keys()


def test_the_tests_load_without_the_resource_module():
    hidden = (
        "import sys, pytest; sys.modules['resource'] = None; sys.exit(pytest.main(sys.argv[1:]))"
    )
    chosen = [
        str(path)
        for path in (ROOT / "tests").rglob("test_*.py")
        if re.search(r"\bresource\b", path.read_text())
    ]
    command = [
        sys.executable,
        "-c",
        hidden,
        "--collect-only",
        "-q",
        "-p",
        "no:cacheprovider",
        *chosen,
    ]
    assert subprocess.run(command, capture_output=True).returncode == 0


KIND_TABLES = {
    "model/parsing": KINDS,
    "check": CHECKS,
    "solving": SOLVING,
    "exploring/repair": REPAIRING,
    "exporting": EXPORTS,
    "cli": WORDINGS,
}


def test_no_table_of_kinds_is_left_out_here():
    package = ROOT / "gadget_design"
    folders = {path.parent.relative_to(package).as_posix() for path in package.rglob("kinds.py")}
    assert folders == KIND_TABLES.keys()


def test_each_layer_has_an_entry_for_each_kind():
    for name, table in KIND_TABLES.items():
        assert table.keys() == KINDS.keys(), name


def test_a_missing_entry_is_a_clear_error(cli, monkeypatch):
    monkeypatch.delitem(EXPORTS, "tower")
    status, _, err = cli("export paper --to latex -o proof.tex")
    assert (status, "export is not available for a model of the kind 'tower'" in err) == (2, True)


def test_what_lies_loose_in_check_knows_no_kind_but_through_the_table():
    for path in (ROOT / "gadget_design/check").glob("*.py"):
        known = {parts[2] for parts in imports(path) if len(parts) > 2}
        assert path.stem == "kinds" or not known & {"tower", "two_clusters", "finite"}, path
