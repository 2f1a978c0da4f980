import re
import shutil

import numpy as np
import pytest

import mechkit
from mechkit.errors import GIVEN_ONCE
from tests.support import ROOT, SAMPLE, capped


@pytest.mark.slow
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
        stage = mechkit.first_stage(lambda problem, bids: [each < cutoff for each in bids])
        auction = mechkit.Auction(None, [1, bid, 1, 1, 1, 1])
        return mechkit.run(mechkit.compose(stage), auction, checkpoint=tmp_path / "progress")

    assert list(run(5, 1).payments.values()) == [5] * 6
    with pytest.raises(mechkit.InputError, match="other input"):
        run(5, 2)
    with pytest.raises(mechkit.InputError, match="other thresholds"):
        run(6, 1)


def with_one_cap(agent, **options):
    """The setting binds that agent alone, so most spot checks cannot see it."""

    def variant(own, problem, cap=10, patience=1):
        caps = [int(np.sum(cap)) if at == agent else 10 for at in range(6)]
        return mechkit.compose(
            mechkit.first_stage(lambda _, bids: [b <= c for b, c in zip(bids, caps, strict=True)])
        )

    return mechkit.compose(
        mechkit.first_stage(lambda _, bids: {0}), name="capped", variant=variant, **options
    )


def payments(mechanism, store, **settings):
    outcome = mechkit.run(mechanism, mechkit.Auction(None, [1] * 6), checkpoint=store, settings=settings)
    return list(outcome.payments.values())


@pytest.mark.parametrize("agent", range(6))
@pytest.mark.parametrize("is_recorded", [True, False])
def test_no_agents_curve_is_stale_after_a_setting_changed(agent, is_recorded, tmp_path):
    mechanism, store = with_one_cap(agent), tmp_path / "progress"
    assert payments(mechanism, store, cap=5) == [5 if at == agent else 10 for at in range(6)]
    if not is_recorded:  # as a release wrote it
        store.write_text(re.sub(r', "mechanism": "\w+"', "", store.read_text()))
    before = store.read_text()
    for settings in ({"cap": 7}, {}):
        with pytest.raises(mechkit.InputError, match="other input" if is_recorded else "other thresholds"):
            payments(mechanism, store, **settings)
        assert store.read_text() == before
    assert payments(mechanism, store, cap=5)[agent] == 5


def test_a_large_setting_is_recorded_whole(tmp_path):
    usual, other = np.zeros(5000), np.zeros(5000)
    usual[2500], other[2500] = 5, 7
    for _ in range(2):
        assert payments(with_one_cap(1), tmp_path / "progress", cap=usual.copy())[1] == 5
    with pytest.raises(mechkit.InputError, match="other input"):
        payments(with_one_cap(1), tmp_path / "progress", cap=other)


def test_a_setting_of_effort_may_change(tmp_path, caplog):
    mechanism = with_one_cap(1, effort_settings=["patience"])
    assert payments(mechanism, tmp_path / "progress", patience=1) == payments(
        mechanism, tmp_path / "progress", patience=2
    )
    assert "holds 6 agents" in caplog.text
    with pytest.raises(mechkit.InputError, match="Did you mean 'patience'"):
        with_one_cap(1, effort_settings=["patiense"])


@pytest.mark.parametrize(
    ("operator", "one", "other"), [(mechkit.sum_of, 1, 2), (mechkit.lottery, "9/10", "1/10")]
)
def test_other_weights_are_another_run(operator, one, other, tmp_path):
    x, y = capped("x", 5), capped("y", 8)
    payments(operator({x: one, y: other}), tmp_path / "progress")
    with pytest.raises(mechkit.InputError, match="other input"):
        payments(operator({x: other, y: one}), tmp_path / "progress")


def test_a_resumed_run_names_the_oracle_that_found_its_curves(tmp_path, caplog):
    stage = mechkit.first_stage(lambda _, bids: {min(range(3), key=lambda agent: float(bids[agent]))})
    for _ in range(2):
        caplog.clear()
        GIVEN_ONCE.clear()  # as in the new process that resumes
        outcome = mechkit.run(
            mechkit.compose(stage), mechkit.Auction(None, [3, 5, 6]), checkpoint=tmp_path / "c"
        )
        assert (outcome.oracles, "found by search" in caplog.text) == (("search",), True)
    assert "resuming" in caplog.text


def test_other_names_of_vertices_are_other_input(file, tmp_path):
    mechkit.run("mst", file("u,v,bid\na,b,1\nb,a,2\n"), checkpoint=tmp_path / "c")
    with pytest.raises(mechkit.InputError, match="other input"):
        mechkit.run("mst", file("u,v,bid\nx,y,1\ny,x,2\n"), checkpoint=tmp_path / "c")
