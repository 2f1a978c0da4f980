import json

import pytest

import mechkit
from tests.support import SAMPLE

SCRIPT = """
import mechkit

ledger = mechkit.Writer("ledger", lambda outcome: f"{outcome.total_payment}", ".ledger.csv", "The total.")
"""


def test_a_third_partys_ending_works_on_the_command_line(cli, file, tmp_path):
    script, targets = file(SCRIPT, "ledger.py"), [tmp_path / "x.Ledger.csv", tmp_path / "x.csv"]
    cli("run", "mcpp", SAMPLE, "--reserve", 20, "--plugin", script, "-o", targets[0], "-o", targets[1])
    assert [target.read_text()[:2] for target in targets] == ["50", "id"]
    assert ".ledger.csv: The total." in cli("plugins", "--plugin", script).stdout


def test_a_third_partys_ending_works_with_save(tmp_path):
    mechkit.register(mechkit.Writer("why", lambda outcome: outcome.explain("wharf").encode(), ["why"]))
    mechkit.run("mcpp", SAMPLE).save(tmp_path / "x.why")
    assert (tmp_path / "x.why").read_text().startswith("Agent wharf")


def test_the_bundled_formats_have_no_privilege(cli, tmp_path):
    parts = json.loads(cli("plugins", "--json").stdout)["parts"]
    assert {part["plugin"] for part in parts if part["kind"] == "writer"} == {"writers"}
    result = cli("run", "mcpp", SAMPLE, "--block", "writers", "-o", tmp_path / "x.csv")
    assert "unknown kind of output" in result.stderr


def refuse(auction):
    raise mechkit.InputError("it needs owners")


@pytest.mark.parametrize(
    ("write", "check", "complaint"),
    [
        (lambda outcome: 1 / 0, None, "writer 'bad' failed with ZeroDivisionError"),
        (lambda outcome: None, None, "writer 'bad': it must return text or bytes"),
        (str, refuse, "cannot write .*x.bad: it needs owners"),
    ],
)
def test_a_failing_writer_is_named_and_writes_nothing(write, check, complaint, tmp_path):
    mechkit.register(mechkit.Writer("bad", write, ".bad", check=check))
    with pytest.raises(mechkit.MechkitError, match=complaint):
        mechkit.run("mcpp", SAMPLE, output=tmp_path / "x.bad")
    assert list(tmp_path.iterdir()) == []
