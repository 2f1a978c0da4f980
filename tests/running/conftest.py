import json
import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

import mechkit
from mechkit import generate
from mechkit.results.writers.auction_file import auction_text

SCRIPT = """
import os, time
import mechkit
from mechkit_gtsp import mst

@mechkit.first_stage(minimises_cost=True, max_workload=1)
def leisurely(network, bids):
    with open({calls!r}, "a") as log:
        print(os.getpid(), file=log)
    time.sleep({pause})
    return mst(network, bids)

slow = mechkit.compose(leisurely, "odd-vertices", "path-matching", name="slow")
"""


class LongRun:
    """`mechkit run` in a process of its own, on a script's stage that logs who calls it."""

    def __init__(self, folder):
        self.folder, self.calls, self.network = folder, folder / "calls", folder / "streets.csv"
        self.network.write_text(auction_text(generate.streets(70)))
        self.expected = mechkit.run("gtsp", self.network)
        self.started = []

    def start(self, *options, pause=0.03):
        self.calls.write_text("")
        (self.folder / "stage.py").write_text(SCRIPT.format(calls=str(self.calls), pause=pause))
        command = [
            "-m",
            "mechkit",
            "run",
            "slow",
            self.network,
            "--plugin",
            self.folder / "stage.py",
            "--json",
            *options,
        ]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        if os.name == "posix":  # a suite that runs as a background job would pass on an ignored SIGINT
            pipes["preexec_fn"] = partial(signal.signal, signal.SIGINT, signal.default_int_handler)
        self.started.append(
            psutil.Popen([sys.executable, *map(str, command)], text=True, start_new_session=True, **pipes)
        )
        return self.started[-1]

    def callers(self):
        return [int(pid) for pid in self.calls.read_text().split()]

    def wait_until(self, condition):
        deadline = time.monotonic() + 90
        while not condition():
            assert self.started[-1].poll() is None, self.started[-1].communicate()
            assert time.monotonic() < deadline
            time.sleep(0.02)

    def finishes_rightly(self, process):
        output, errors = process.communicate(timeout=120)
        assert process.returncode == 0, errors
        payments = [agent["payment"] for agent in json.loads(output)["agents"]]
        assert payments == [
            None if paid == mechkit.UNBOUNDED else paid for paid in self.expected.payments.values()
        ]
        return errors


@pytest.fixture
def long_run(tmp_path):
    run = LongRun(tmp_path)
    yield run
    for process in run.started:
        if process.poll() is None:
            process.kill()
