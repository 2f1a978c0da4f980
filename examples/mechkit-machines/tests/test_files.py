import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from all_on_one import all_on_one

import mechkit

HERE = Path(__file__).parent
MACHINES, JOBS = HERE.parent / "machines.csv", HERE.parent / "jobs.csv"
SAMPLE = [MACHINES, "--jobs-table", JOBS]
NETWORK_PLUGINS = [
    *("networks", "backends", "readers.maps", "readers.benchmarks", "writers.networks", "writers.maps"),
    *("tours", "gtsp", "rpp", "mcpp", "cpp", "classics", "exact"),
]


def command(*arguments, status=0):
    done = subprocess.run(
        [sys.executable, "-m", "mechkit", *map(str, arguments)], capture_output=True, text=True, timeout=60
    )
    assert done.returncode == status, done.stderr
    return done.stdout


def run_sample(**options):
    return mechkit.run("makespan-rounded", MACHINES, jobs_table=JOBS, **options)


def payments_in(document):
    return {agent["id"]: agent["payment"] for agent in json.loads(document)["agents"]}


@pytest.fixture(scope="module")
def outcome():
    return run_sample()


def test_a_machine_without_a_bid_leaves_the_shop(outcome):
    assert outcome.auction.problem.models == ("laser", "plasma", "water jet")
    assert dict(outcome.payments) == {"north": 152, "south": 72, "east": 40}


def test_the_summary_has_the_makespan_and_the_models(outcome):
    assert re.search(r"Makespan +36\n", str(outcome))
    assert "water jet" in str(outcome)


def test_loading_gives_the_problem_and_the_schedule_back(outcome, tmp_path):
    outcome.save(tmp_path / "outcome.json")
    loaded = mechkit.load(tmp_path / "outcome.json")
    assert loaded.auction.problem == outcome.auction.problem
    assert loaded.solution == outcome.solution
    assert loaded.solution["hull"] == "north"
    loaded.save(tmp_path / "report.html")
    assert 'class="gantt"' in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_checkpoint_resumes_only_for_the_same_jobs(outcome, tmp_path):
    checkpoint, other_jobs = tmp_path / "run.checkpoint", tmp_path / "jobs.csv"
    run_sample(checkpoint=checkpoint)
    lines = checkpoint.read_text().splitlines(keepends=True)
    checkpoint.write_text("".join(lines[:2]))
    assert run_sample(checkpoint=checkpoint).payments == outcome.payments
    assert len(checkpoint.read_text().splitlines()) == len(lines)
    other_jobs.write_text(JOBS.read_text().replace("hull,9", "hull,8"))
    with pytest.raises(mechkit.MechkitError, match="checkpoint"):
        mechkit.run("makespan-rounded", MACHINES, jobs_table=other_jobs, checkpoint=checkpoint)


def test_workers_find_the_same_payments(outcome):
    assert payments_in(command("run", "makespan-rounded", *SAMPLE, "--jobs", 2, "--json")) == outcome.payments


def test_it_needs_no_network_plugin(outcome, tmp_path):
    blocks = [word for plugin in NETWORK_PLUGINS for word in ("--block", plugin)]
    assert not re.search(
        r"^  (network|igraph|gtsp) +mechkit-truthful", command("plugins", *blocks), re.MULTILINE
    )
    document = command("run", "makespan-rounded", *SAMPLE, *blocks, "--json", "-o", tmp_path / "report.html")
    assert payments_in(document) == outcome.payments


def test_the_report_has_a_row_for_each_machine_and_escapes_names(tmp_path):
    (tmp_path / "jobs.csv").write_text("job,size\n<u>hull</u>,2\ndeck,1\n")
    outcome = mechkit.run(
        "makespan", {"name": ["<i>a</i>", "b"], "bid": [1, 2]}, jobs_table=tmp_path / "jobs.csv"
    )
    outcome.save(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.findall(r'<g data-agent="(\d+)"', page) == ["0", "1"]
    for name in ("<u>hull</u>", "<i>a</i>"):
        assert name not in page
        assert name.replace("<", "&lt;").replace(">", "&gt;") in page


def test_a_mechanism_without_a_schedule_still_has_a_report(tmp_path):
    mechkit.run(all_on_one, MACHINES, jobs_table=JOBS).save(tmp_path / "report.html")
    assert 'class="gantt"' not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_saved_witness_replays(tmp_path):
    machines, witness = tmp_path / "machines.csv", tmp_path / "witness.json"
    machines.write_text("name,bid\na,2\nb,2\nc,2\n")
    audit = ["audit", "all-on-one", machines, "--jobs-table", JOBS, "--plugin", HERE / "all_on_one.py"]
    replay = command(*audit, "--save-witness", witness, status=1).split("Replay: mechkit ")[1]
    assert str(witness) in replay
    assert len(json.loads(witness.read_text())["problem"]["jobs"]) == 3  # shrunk from 6
    assert re.search(r"FAILED +short-makespan", command(*shlex.split(replay), status=1))


def test_the_timetable():
    assert command("timetable", "makespan", *SAMPLE).splitlines() == [
        "job,machine,start,end",
        "hull,north,0,18",
        "deck,south,0,21",
        "keel,north,18,28",
        "mast,east,0,20",
        "rudder,south,21,30",
        "hatch,east,20,30",
    ]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("job,size\na,1\nb,big\n", r"jobs.csv: row 2 \(line 3\): the size"),
        ("job,size\na,1\nb,-2\n", r"jobs.csv: row 2 \(line 3\): the size"),
        ("job,size\na,0\n", r"jobs.csv: row 1 \(line 2\): the size '0' is no whole number"),
        ("job,size\na,1.5\n", r"jobs.csv: row 1 \(line 2\): the size '1.5' is no whole number"),
        ("job,size\na,1\na,2\n", r"jobs.csv: row 2 \(line 3\): the job 'a' is listed twice"),
        ("job,size\na,1\n,2\n", r"jobs.csv: row 2 \(line 3\)"),
        ("job,weight\na,1\n", "jobs.csv: .* columns named job and size"),
        ("job,size\n", "jobs.csv: .*no (jobs|rows)"),
        ("job,size\n" + "".join(f"j{job},1\n" for job in range(8)), "8 jobs on 4 machines"),
    ],
)
def test_a_bad_table_of_jobs_is_refused(table, message, tmp_path):
    (tmp_path / "jobs.csv").write_text(table)
    with pytest.raises(mechkit.InputError, match=message):
        mechkit.run("makespan", MACHINES, jobs_table=tmp_path / "jobs.csv")


def test_the_jobs_and_the_machines_names_are_required():
    with pytest.raises(mechkit.InputError, match="give --jobs-table"):
        mechkit.run("makespan", MACHINES)
    with pytest.raises(mechkit.InputError, match="a column of names"):
        mechkit.run("makespan", {"bid": [1, 2]}, jobs_table=JOBS)
