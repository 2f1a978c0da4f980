"""Numba and its cache, with a kernel small enough to compile at once."""

import numba
import pytest
from numba.experimental import jitclass

import mechkit
from mechkit.backends.fast.compiling import compiled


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
