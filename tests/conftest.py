import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from mechkit.cli import main
from mechkit.registry.loader import registry

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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


@pytest.fixture(autouse=True)
def _forget_registrations():
    yield
    registry.cache_clear()
