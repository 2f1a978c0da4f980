import shutil

import pytest

import mechkit
from tests.support import ROOT, SAMPLE


def test_a_killed_run_resumes_where_it_was(long_run, tmp_path):
    store = tmp_path / "progress"
    process = long_run.start("--jobs", 1, "--checkpoint", store)
    long_run.wait_until(lambda: store.exists() and store.read_text().count("\n") > 30)
    process.kill()
    process.communicate()
    with store.open("a") as stream:
        stream.write('[12, "3')  # as if the kill had come in mid-line
    errors = long_run.finishes_rightly(long_run.start("--jobs", 1, "--checkpoint", store, pause=0))
    resumed = len(long_run.callers())
    assert "resuming from" in errors
    long_run.finishes_rightly(long_run.start("--jobs", 1, "--checkpoint", store, pause=0))
    long_run.finishes_rightly(long_run.start("--jobs", 1, pause=0))
    assert resumed <= len(long_run.callers()) - 25


def test_format_1_still_resumes(tmp_path, caplog):
    store = shutil.copy(ROOT / "tests" / "stored" / "checkpoint-1.jsonl", tmp_path)
    assert mechkit.run("mcpp", SAMPLE, checkpoint=store).awards == mechkit.run("mcpp", SAMPLE).awards
    assert "holds 3 agents" in caplog.text


@pytest.mark.parametrize(
    ("change", "arguments", "complaint"),
    [
        (str, ["mcpp", "--reserve", 50], "other input or options"),
        (str, ["mcpp", "--backend", "networkx"], "other input or options"),
        (str, ["gtsp", "--ignore-directions"], "other input or options"),
        (lambda text: text.replace('["10"]', '["11"]'), ["mcpp"], "damaged at line 2"),
        (lambda text: text.replace('"format": 1', '"format": 2'), ["mcpp"], "has format 2"),
        (lambda text: "my notes", ["mcpp"], "is no checkpoint"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_left_alone(cli, tmp_path, change, arguments, complaint):
    store = tmp_path / "progress"
    cli("run", "mcpp", SAMPLE, "--checkpoint", store)
    store.write_text(before := change(store.read_text()))
    result = cli("run", *arguments, SAMPLE, "--checkpoint", store)
    assert (result.exit_code, store.read_text()) == (2, before)
    assert complaint in result.stderr


def test_another_bid_or_an_edited_stage_is_noticed(tmp_path):
    def run(cutoff, bid):
        stage = mechkit.first_stage(lambda problem, bids: [bids[0] < cutoff])
        return mechkit.run(
            mechkit.compose(stage), mechkit.Auction(None, [bid]), checkpoint=tmp_path / "progress"
        )

    run(5, 1)
    with pytest.raises(mechkit.InputError, match="other input"):
        run(5, 2)
    with pytest.raises(mechkit.InputError, match="other thresholds"):
        run(6, 1)
