"""The tutorial's test installs the package and runs its tests. These cover the rest."""

import tomllib

import pytest

from tests.support import ROOT


@pytest.mark.parametrize("name", ["numpy", "mechkit-numpy", "Mechkit_NumPy"])
def test_the_package_takes_no_other_packages_name(cli, tmp_path, name):
    assert cli("new-plugin", tmp_path / name).exit_code == 0
    project = tomllib.loads((tmp_path / name / "pyproject.toml").read_text())["project"]
    assert project["name"] == "mechkit-numpy"
    assert project["entry-points"]["mechkit"] == {"numpy": "mechkit_numpy"}
    assert [need.partition(">")[0] for need in project["dependencies"]] == ["mechkit-truthful"]


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("gtsp", "taken"),
        ("truthful", "taken"),
        ("my plugin", "cannot name"),
        ("no/where", "cannot write"),
        ("old", "exists"),
    ],
)
def test_a_refusal_leaves_nothing_behind(cli, tmp_path, name, complaint):
    (tmp_path / "old").mkdir()
    result = cli("new-plugin", tmp_path / name)
    assert result.exit_code == 2
    assert complaint in result.stderr
    assert [path.name for path in tmp_path.rglob("*")] == ["old"]


def test_the_stage_takes_no_name_that_is_in_use(cli, tmp_path):
    assert cli("new-plugin", tmp_path / "steiner").exit_code == 0
    script = tmp_path / "steiner" / "mechkit_steiner" / "mechanism.py"
    result = cli(
        "run", "steiner", ROOT / "examples/networks/village.csv", "--ignore-directions", "--plugin", script
    )
    assert result.exit_code == 0, result.stderr
