"""Plugins found through real entry points, in a process of their own."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import SAMPLE

HEAD = "import mechkit\nstage = mechkit.first_stage(lambda p, b: {}, name='STAGE')\n"
HOOK = "@mechkit.hookimpl\ndef register_first_stages(): return [stage]\n"
GOOD = HEAD + HOOK
BAD = {
    "crash": ("import no_such_module", "ModuleNotFoundError: No module named 'no_such_module'"),
    "syntax": ("def (", "SyntaxError"),
    "exits": ("raise SystemExit(3)", "SystemExit"),
    "misspelt": (GOOD + HOOK.replace("first_stages", "mechanism"), "Did you mean 'register_mechanisms'"),
    "unmarked": (GOOD + "def register_oracles(): return []", "lacks the decorator"),
    "argument": (HEAD + HOOK.replace("()", "(register=None)"), "must take no arguments"),
    "wrongkind": (GOOD + HOOK.replace("first", "second"), "which is no second stage"),
    "single": (HEAD + HOOK.replace("[stage]", "stage"), "must return a list"),
    "raises": (GOOD + "@mechkit.hookimpl\ndef register_readers(): return 1 / 0", "ZeroDivisionError"),
    "empty": ("", "registers nothing"),
    "samepart": (
        GOOD.replace("STAGE", "mst"),
        "'gtsp' (mechkit-truthful) already has a first stage named 'mst'",
    ),
    "gtsp": (GOOD, "mechkit-truthful has a plugin of the same name"),
}
COMPOSING = """import mechkit
mine = mechkit.compose("zlast", "odd-vertices", "path-matching", name="mine")
@mechkit.hookimpl
def register_mechanisms(): return [mine]
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    sources = {name: source for name, (source, _) in BAD.items()} | {"composing": COMPOSING, "zlast": GOOD}
    for name, source in sources.items():
        (site / f"plugin_{name}.py").write_text(source.replace("STAGE", name))
        info = site / f"a_{name}-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: a-{name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[mechkit]\n{name} = plugin_{name}\n")

    def run(*arguments, **variables):
        environment = os.environ | {"PYTHONPATH": str(site)} | variables
        return subprocess.run(
            [sys.executable, *map(str, arguments)], env=environment, capture_output=True, text=True
        )

    return run


@pytest.fixture(scope="module")
def listing(python):
    return json.loads(python("-m", "mechkit", "plugins", "--json").stdout)


@pytest.mark.parametrize("name", BAD)
def test_a_bad_plugin_is_named_and_leaves_nothing_behind(name, listing):
    (plugin,) = (plugin for plugin in listing["plugins"] if plugin["package"] == f"a-{name}")
    assert BAD[name][1] in plugin["problem"]
    assert f"a-{name}" not in {part["package"] for part in listing["parts"]}


def test_a_plugin_composes_parts_of_one_that_loads_after_it(listing):
    (mine,) = (part for part in listing["parts"] if part["name"] == "mine")
    assert (mine["package"], mine["parts"]) == ("a-composing", ["zlast", "odd-vertices", "path-matching"])


def test_importing_a_plugin_before_the_registry_works(python):
    code = "import plugin_composing as p, mechkit, sys; mechkit.run('mine', sys.argv[1], payments=False)"
    assert python("-c", code, SAMPLE).returncode == 0


def test_runs_go_on_and_mention_the_failures(python):
    result = python("-m", "mechkit", "run", "mcpp", SAMPLE)
    assert result.returncode == 0
    assert "the plugin 'crash' (a-crash) was not loaded" in result.stderr


def test_blocking_a_plugin_frees_its_names(python):
    result = python("-m", "mechkit", "plugins", "--json", MECHKIT_BLOCK="gtsp")
    owners = {part["name"]: part["package"] for part in json.loads(result.stdout)["parts"]}
    assert "gtsp" not in owners
    assert owners["mst"] == "a-samepart"
