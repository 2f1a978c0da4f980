"""Disks that are full or read-only, and files that are private."""

import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import mechkit
from tests.support import SAMPLE

needs_full = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


@needs_full
@pytest.mark.parametrize("arguments", [["--help"], ["run", "mcpp", str(SAMPLE)]])
def test_a_full_standard_output_is_no_violation(arguments):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "mechkit", *arguments]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "error: cannot write the output: No space left on device\n")


@needs_full
def test_one_output_that_fails_loses_nothing_else(cli, tmp_path):
    (tmp_path / "full.csv").symlink_to("/dev/full")
    result = cli("run", "mcpp", SAMPLE, "-o", tmp_path / "full.csv", "-o", tmp_path / "fine.json")
    assert result.exit_code == 2
    assert "full.csv: No space left on device. The other outputs were written" in result.stderr
    assert "Cost          72" in result.stdout
    assert mechkit.load(tmp_path / "fine.json").cost == 72


@pytest.mark.parametrize("code", [errno.EROFS, errno.ENOSPC, errno.EACCES])
def test_an_unwritable_folder_is_found_before_the_work(code, cli, tmp_path, monkeypatch):
    def refuse(*given):
        raise OSError(code, os.strerror(code))

    mechkit.register(mechkit.compose(mechkit.first_stage(lambda *given: pytest.fail("it ran"), name="idle")))
    monkeypatch.setattr(os, "open", refuse)
    with pytest.raises(mechkit.InputError, match=f"cannot write .*out.csv: {os.strerror(code)}"):
        mechkit.run("idle", SAMPLE, output=tmp_path / "out.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode(mode, file):
    path = file("old", "out.csv")
    path.chmod(mode)
    mechkit.run("mcpp", SAMPLE, output=path)
    assert (stat.S_IMODE(path.stat().st_mode), path.read_text()[:3]) == (mode, "id,")
    assert list(path.parent.iterdir()) == [path]
