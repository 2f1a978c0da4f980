"""Follows the tutorials to the letter: saves each titled block, runs each shell block, and looks for its output."""

import csv
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the commands are for a POSIX shell")


def environment_over_this_one(folder):
    """It sees this environment's packages, and keeps what is installed to itself. It needs no package index."""
    venv.create(folder, symlinks=True)
    (site,) = folder.glob("lib/python*/site-packages")
    (site / "outer.pth").write_text(f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})\n")
    for command in ("pip", "pytest", "mechkit"):
        (folder / "bin" / command).write_text(f'#!/bin/sh\nexec "{folder}/bin/python" -m {command} "$@"\n')
        (folder / "bin" / command).chmod(0o755)
    # pip reads 0 as "no build isolation".
    settings = {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    return os.environ | settings | {"PATH": f"{folder}/bin{os.pathsep}{os.environ['PATH']}"}


def follow(page, desk, environment):
    text, output, checked = (ROOT / "docs" / page).read_text(encoding="utf-8"), "", 0
    for note, language, title, body in re.findall(
        r'^(?:<!-- (\w+) -->\n)?```(\w+)(?: title="([^"\n]+)")?\n(.*?)^```', text, re.S | re.M
    ):
        if title:
            (desk / title).write_text(body)
        elif language == "sh":
            result = subprocess.run(
                ["bash", "-ec", body], cwd=desk, env=environment, capture_output=True, text=True
            )
            assert result.returncode == (note == "fails"), f"{body}\n{result.stdout}\n{result.stderr}"
            output = " ".join(result.stdout.split())
        elif language == "text":
            assert [line for line in body.splitlines() if " ".join(line.split()) not in output] == []
            checked += 1
    assert checked


@pytest.mark.slow
def test_tutorial_works_as_written(tmp_path):
    (desk := tmp_path / "desk").mkdir()
    follow("tutorial.md", desk, environment_over_this_one(tmp_path / "env"))
    assert list(desk.glob("dist/mechkit_quiet_tours-*.whl"))


def test_the_purchase_of_passage_works_as_written(tmp_path):
    desk = shutil.copytree(ROOT / "examples" / "tender", tmp_path / "desk")
    follow("passage.md", desk, environment_over_this_one(tmp_path / "env"))
    listed, bids = (
        list(csv.DictReader((desk / name).read_text().splitlines()))
        for name in ("streets.form.csv", "offers.csv")
    )
    assert [row["id"] for row in listed] == list(dict.fromkeys(row["id"] for row in bids))
    assert '"1705"' in (desk / "report.html").read_text(encoding="utf-8")


def test_the_tender_by_lots_works_as_written(tmp_path):
    desk = shutil.copytree(ROOT / "examples" / "tender", tmp_path / "desk")
    follow("tender.md", desk, environment_over_this_one(tmp_path / "env"))
    published, returned = (
        [row[:5] for row in csv.reader((desk / name).read_text().splitlines())]
        for name in ("tender/form.csv", "returned/ash.csv")
    )
    assert returned == published
    assert (desk / "orders" / "lot-East.gpx").read_text() == (desk / "tender" / "lot-East.gpx").read_text()
