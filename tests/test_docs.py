"""The Python blocks of each page run from top to bottom, as a reader would run them."""

import importlib
import re
import runpy

import pytest

import mechkit
from tests.support import ROOT

MODULES = ("cli", "files", "tables", "testing", "text")
PAGES = {
    page.name: "\n".join(blocks)
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    if (blocks := re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M))
}


def test_the_papers_table_names_real_files_and_tests():
    names = re.findall(r"`([^`]+)`", (ROOT / "docs" / "paper.md").read_text(encoding="utf-8"))
    sources = [path for folder in ("tests", "examples") for path in (ROOT / folder).rglob("test_*.py")]
    tests = {
        name for path in sources for name in re.findall(r"def (test_\w+)", path.read_text(encoding="utf-8"))
    }
    assert len(names) > 30
    assert [name for name in names if name not in tests and not (ROOT / name).is_file()] == []


@pytest.mark.parametrize("page", PAGES)
def test_page_runs_and_its_assertions_hold(page, file, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert "assert " in PAGES[page]
    runpy.run_path(str(file(PAGES[page], "page.py")), run_name="__main__")


def test_the_readme_shows_what_its_job_prints(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    _, job, _, shown = re.findall(
        r"^```\w+\n(.*?)^```", (ROOT / "README.md").read_text(encoding="utf-8"), re.S | re.M
    )
    assert cli(*job.partition("bin/mechkit ")[2].split()).stdout == shown


def test_the_research_page_shows_what_compare_prints(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / "research.md").read_text(encoding="utf-8")
    command, shown = re.findall(r"^```\w+\n(.*?)^```", page, re.S | re.M)[:2]
    assert cli(*command.split()[1:]).stdout == shown


def test_the_api_reference_has_every_public_name():
    listed = re.findall(r"^::: mechkit\.(\w+)", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.M)
    assert sorted(listed) == sorted([*mechkit.__all__, *MODULES])


def test_the_api_reference_says_what_each_name_is():
    lines = re.findall(r"^\| `(\w+)` \| \w", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.M)
    assert sorted(lines) == sorted([*mechkit.__all__, *MODULES])


def test_the_contributors_page_names_real_files():
    page = (ROOT / "docs" / "contributing.md").read_text(encoding="utf-8")
    paths = re.findall(r"`([\w./]+(?:/|\.py|\.txt))`", page)
    assert len(paths) > 30
    assert [
        path for path in paths if not ((ROOT / path).exists() or (ROOT / "mechkit" / path).exists())
    ] == []


@pytest.mark.parametrize("module", ["cli", "files", "tables", "text"])
def test_each_helper_for_plugins_is_described(module):
    pages = "".join(
        (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("plugins.md", "problem-types.md")
    )
    described = pages.partition(f"| in `mechkit.{module}` |")[2].partition("\n\n")[0]
    names = importlib.import_module(f"mechkit.{module}").__all__
    assert [name for name in names if not re.search(f"`{name}[`(]", described)] == []
