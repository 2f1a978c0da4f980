"""Numba and its cache, with a kernel small enough to compile at once."""

import os
import subprocess
import sys

import numba
import pytest
from numba.experimental import jitclass

import mechkit
from mechkit_igraph.compiling import compiled


def double(number):
    return 2 * number


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Runs the kernel as a new process would, and says whether it was compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def run():
        announced = []
        assert compiled(double, lambda: announced.append(True))(21) == 42
        return bool(announced)

    return run


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:-99] + b"?" * 9 + data[-90:]],
)
def test_a_damaged_cache_means_compiling_once_more(ending, damage, compiles, tmp_path):
    assert [compiles(), compiles()] == [True, False]
    (path,) = tmp_path.rglob(f"*.{ending}")
    path.write_bytes(damage(path.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_an_unwritable_cache_means_compiling_each_time(compiles, tmp_path):
    compiles()
    for path in list(tmp_path.rglob("*.nb?")):
        path.unlink()
        path.mkdir()
    assert [compiles(), compiles()] == [True, True]


def test_the_callers_own_numba_is_untouched():
    mechkit.run("gtsp", mechkit.generate.streets(400), payments=False)

    @jitclass([("count", numba.int64)])
    class Tally:
        def __init__(self):
            self.count = 3

    assert Tally().count == 3


WITHOUT = """
import numba.core.caching, numba.core.cpu, numba.core.typeconv
import mechkit
{removal}
auction = mechkit.generate.streets(60)
wide = auction.with_bids([bid * 10**20 for bid in auction.bids])
eager = type(mechkit.backend())(compile_from=0)
for each in {auctions}:
    ours, plain = (mechkit.run("gtsp", each, backend=backend, jobs=1).awards for backend in (eager, "igraph"))
    assert ours == plain and any(award.payment for award in ours)
"""


@pytest.mark.parametrize(
    ("removal", "auctions"),
    [
        ("import sys; sys.modules['numba'] = None", "[auction, wide]"),
        ("del numba.core.cpu.CPUTargetOptions.__base__._nrt", "[auction]"),
        ("del numba.core.typeconv.Conversion", "[wide]"),
    ],
)
def test_without_a_private_part_of_numba_the_solvers_run_as_python(removal, auctions, tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT.format(removal=removal, auctions=auctions)],
        capture_output=True,
        text=True,
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
    )
    assert done.returncode == 0, done.stderr
    assert "run as plain Python, which is much slower, since Numba failed with" in done.stderr


def test_without_numbas_cache_each_run_compiles(compiles, monkeypatch, caplog, tmp_path):
    monkeypatch.delitem(sys.modules, "mechkit_igraph.kernel_cache", raising=False)
    monkeypatch.delattr(numba.core.caching, "CompileResultCacheImpl")
    compiles()
    assert "each run compiles the solvers again" in caplog.text
    assert not list(tmp_path.rglob("*.nb?"))
