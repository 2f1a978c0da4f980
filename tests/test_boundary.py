"""The kernel works without networks, and the bundled plugins have no privilege."""

import ast
import importlib
import json
import os
import subprocess
import sys

import pytest

import mechkit
from tests.support import ROOT, SAMPLE

PLANTS = ROOT / "examples" / "markets" / "plants.csv"
OF_NETWORKS = (
    "networks,offers,backends,readers.maps,readers.benchmarks,writers.networks,writers.maps,"
    "tours,gtsp,rpp,mcpp,cpp,classics,exact"
)
WITHOUT_NETWORKS = """
import sys
import mechkit

plants, demand = sys.argv[1], {"demand": 100}
outcome = mechkit.run("merit-order", plants, settings=demand, output=["o.json", "o.html", "o.csv", "o.xlsx"])
loaded = mechkit.load("o.json")
assert loaded.auction.problem == outcome.auction.problem and loaded.auction.problem["capacity"]
assert dict(mechkit.run("merit-order", loaded.auction, settings=demand).payments) == dict(outcome.payments)
assert "Payment" in outcome.explain(outcome.auction.agents[0].id)
assert mechkit.audit("merit-order", plants, settings=demand, budget=1).passed
assert not mechkit.audit("first-price", {"a": 10, "b": 7}, budget=1).passed
print(outcome.total_payment, *sorted({name.partition(".")[0] for name in sys.modules if name.startswith("mechkit_")}))
"""


def imports_in(folder):
    for path in sorted((ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from ((path.relative_to(ROOT), node.module, alias.name) for alias in node.names)


def _packages_beside(path):
    return {part.replace("-", "_") for part in path.parts}


def test_a_table_of_bidders_needs_no_plugin_for_networks(tmp_path):
    environment = os.environ | {"MECHKIT_BLOCK": OF_NETWORKS}
    command = [sys.executable, "-c", WITHOUT_NETWORKS, PLANTS]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    total, *imported = done.stdout.split()
    assert total == str(mechkit.run("merit-order", PLANTS, settings={"demand": 100}).total_payment)
    assert imported == [
        "mechkit_compare",
        "mechkit_explain",
        "mechkit_incentives",
        "mechkit_lots",
        "mechkit_markets",
        "mechkit_proofs",
        "mechkit_report",
        "mechkit_routes",
        "mechkit_scaffold",
        "mechkit_workbooks",
    ]
    assert "class BidChart" in (tmp_path / "o.html").read_text(encoding="utf-8")


def test_without_them_the_command_has_no_option_for_networks(cli):
    assert "--start" in cli("run", "--help").stdout
    assert "--start" not in cli("run", "--block", "networks", "--help").stdout


@pytest.mark.parametrize(
    ("blocked", "missing"), [("networks", "problem type 'network'"), ("backends", "backend 'igraph'")]
)
def test_a_network_says_which_plugin_it_lacks(blocked, missing, cli):
    result = cli("run", "mcpp", SAMPLE, "--block", blocked)
    assert result.exit_code == 2
    assert f"unknown {missing}" in result.stderr
    assert f"Not loaded: '{blocked}" in result.stderr


def test_a_saved_network_is_not_opened_as_less_than_it_is(tmp_path, monkeypatch):
    mechkit.run("mcpp", SAMPLE, output=tmp_path / "tour.json")
    monkeypatch.setenv("MECHKIT_BLOCK", "networks")
    mechkit.registry.loader.registry.cache_clear()
    with pytest.raises(mechkit.InputError, match="unknown problem type 'network'"):
        mechkit.load(tmp_path / "tour.json")


@pytest.mark.parametrize(
    ("blocked", "kind", "left"),
    [
        ("backends", "backend", set()),
        ("backends.igraph", "backend", {"networkx"}),
        ("readers", "reader", set()),
        ("writers", "writer", set()),
    ],
)
def test_a_plugins_name_blocks_all_its_entry_points(blocked, kind, left, cli):
    parts = json.loads(cli("plugins", "--json", "--block", blocked).stdout)["parts"]
    assert {row["name"] for row in parts if row["kind"] == kind} == left


def test_no_audit_passes_without_the_bundled_checks(cli):
    result = cli("audit", "second-price", "--block", "checks")
    assert (result.exit_code, "unknown check 'monotone'" in result.stderr) == (2, True)


def test_plugins_import_public_names_only():
    """The import contract sees modules. This sees names, and the imports that serve type checking too."""
    foreign = [
        (path, module, name)
        for folder in ("plugins", "examples")
        for path, module, name in imports_in(folder)
        if module.startswith("mechkit") and module.partition(".")[0] not in _packages_beside(path)
    ]
    assert len(foreign) > 500
    public = {module: getattr(importlib.import_module(module), "__all__", ()) for _, module, _ in foreign}
    submodules = ("cli", "files", "tables", "testing", "text")
    assert [
        (path, module, name)
        for path, module, name in foreign
        if name not in public[module] and not (module == "mechkit" and name in submodules)
    ] == []


def test_only_released_names_point_from_the_kernel_to_a_plugin_or_a_network():
    outside_the_model = [each for each in imports_in("mechkit") if each[0].parts[1] != "graphs"]
    to_plugins = {path.name for path, module, _ in outside_the_model if module.startswith("mechkit_")}
    to_networks = {path.name for path, _, name in outside_the_model if name in ("Network", "Edge", "Tour")}
    assert to_plugins == {"__init__.py", "generate.py", "testing.py"}
    assert to_networks == {"__init__.py", "outcome.py"}  # for the type of `Outcome.tour`
