import sys
from functools import cache
from importlib import metadata
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from mechkit import errors
from mechkit.auditing import budget
from mechkit.cli import main
from mechkit.registry import loader

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SLOW_FILES = ("test_tutorial.py", "test_notebooks.py")


def pytest_collection_modifyitems(items):
    # A long test that starts last would leave the other cores idle.
    items.sort(key=lambda item: item.path.name not in SLOW_FILES)


@pytest.fixture
def cli():
    """Runs the command in this process. An exception that would be a traceback fails the test."""

    def invoke(*arguments, input=None):
        return CliRunner().invoke(main, list(map(str, arguments)), input, catch_exceptions=False)

    return invoke


@pytest.fixture
def file(tmp_path):
    def write(content, name="network.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def deep_search_only(monkeypatch):
    """For auditing a rule that is proved monotone. The broad search would take at least as long again."""
    monkeypatch.setattr(budget, "_BROAD_SOLVES_PER_UNIT", 0)


@pytest.fixture(autouse=True)
def _forget_notices():
    errors.GIVEN_ONCE.clear()


@pytest.fixture(autouse=True)
def _forget_registrations():
    yield
    loader.registry.cache_clear()


@pytest.fixture(autouse=True, scope="session")
def _scan_for_plugins_once():
    """Each test loads the plugins anew. Reading every package's metadata again would take longer than most tests do.

    The tests of finding plugins run in processes of their own, and so scan in earnest.
    """

    @cache
    def scan(group, path):
        return metadata.entry_points(group=group)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            loader, "metadata", SimpleNamespace(entry_points=lambda group: scan(group, (*sys.path,)))
        )
        yield
