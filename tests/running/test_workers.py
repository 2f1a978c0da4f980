import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import psutil
import pytest

import mechkit
from mechkit import generate
from mechkit.running import plan

AUCTION = generate.mixed(120)
posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


def survivors(processes):
    _, alive = psutil.wait_procs(processes, timeout=20)
    return [process for process in alive if process.status() != psutil.STATUS_ZOMBIE]


def test_results_do_not_depend_on_the_workers():
    alone = mechkit.run("mcpp", AUCTION, jobs=1).awards
    assert mechkit.run("mcpp", AUCTION, jobs=3).awards == alone
    for executor in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, get_context("spawn"))):
        with executor:
            assert mechkit.run("mcpp", AUCTION, executor=executor).awards == alone
            assert executor.submit(int, "7").result() == 7  # it is still the caller's


@pytest.mark.parametrize(("worth", "used"), [(0, True), (10**6, False)])
def test_workers_are_used_by_default_only_for_long_work(monkeypatch, worth, used):
    pools, local_workers = [], plan.local_workers
    monkeypatch.setattr(plan, "cores", lambda: 2)
    monkeypatch.setattr(plan, "_SAMPLE_SECONDS", 0)
    monkeypatch.setattr(plan, "_WORTH_WORKERS_SECONDS", worth)
    monkeypatch.setattr(plan, "local_workers", lambda *given: pools.append(given) or local_workers(*given))
    assert mechkit.run("mcpp", AUCTION).awards == mechkit.run("mcpp", AUCTION, jobs=1).awards
    assert bool(pools) == used


def test_a_stage_that_cannot_travel_is_named():
    lock = threading.Lock()
    mechanism = mechkit.compose(
        mechkit.first_stage(lambda problem, bids: [int(not lock.locked())]), name="rooted"
    )
    with pytest.raises(mechkit.InputError, match="'rooted' and its input cannot be sent to workers"):
        mechkit.run(mechanism, mechkit.Auction(None, [1]), jobs=2)


def test_a_scripts_stage_runs_on_the_workers(long_run):
    process = long_run.start("--jobs", 2)
    errors = long_run.finishes_rightly(process)
    assert set(long_run.callers()) - {process.pid}
    assert "Traceback" not in errors


@posix
@pytest.mark.parametrize("how", ["interrupt", "kill"])
@pytest.mark.slow
def test_no_worker_outlives_the_run(long_run, how):
    process = long_run.start("--jobs", 2, pause=0.5)
    long_run.wait_until(lambda: set(long_run.callers()) - {process.pid})
    workers = process.children(recursive=True)
    if how == "interrupt":
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
    else:
        process.kill()
    output, errors = process.communicate(timeout=60)
    assert (output, survivors(workers)) == ("", [])
    if how == "interrupt":
        assert process.returncode == 130
        assert "Traceback" not in errors


INTERRUPT_AT_START = """
import os, signal, threading, time
from multiprocessing.process import BaseProcess
import mechkit

threading.Thread(target=time.sleep, args=(60,), daemon=True).start()  # any thread may take the signal
start = BaseProcess.start

def start_and_interrupt(process):
    start(process)
    time.sleep(0.1)
    os.killpg(0, signal.SIGINT)
    time.sleep(0.1)

BaseProcess.start = start_and_interrupt
unused = mechkit.compose("mst", name="unused")  # a plugin must define a part
"""


@posix
def test_an_interrupt_while_workers_start_ends_the_run_cleanly(long_run, file):
    process = long_run.start("--jobs", 2, "--plugin", file(INTERRUPT_AT_START, "interrupt.py"))
    assert process.communicate(timeout=30) == ("", "interrupted\n")
    assert process.returncode == 130


@posix
@pytest.mark.slow
def test_a_lost_worker_gives_a_clear_error(long_run):
    process = long_run.start("--jobs", 2, pause=0.3)
    long_run.wait_until(lambda: set(long_run.callers()) - {process.pid})
    os.kill(long_run.callers()[-1], signal.SIGKILL)
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 2
    assert "the workers were lost" in errors
    assert "Traceback" not in errors


CACHED_HELPER = """
import functools, mechkit
from mechkit.running import plan

plan._SAMPLE_SECONDS = plan._WORTH_WORKERS_SECONDS = 0
plan.cores = lambda: 2

@functools.cache
def positions(count):
    return list(range(count))

@mechkit.first_stage(minimises_cost=True)
def cheapest(problem, bids):
    return {min(positions(len(bids)), key=bids.__getitem__)}

usual, alone = (mechkit.simulate(mechkit.compose(cheapest), [[1, 2, 3]] * 3, draws=40, jobs=n) for n in (None, 1))
assert list(usual.payments["cheapest"]) == list(alone.payments["cheapest"])
"""


def test_workers_that_nobody_asked_for_cannot_break_a_script(file):
    done = subprocess.run([sys.executable, file(CACHED_HELPER, "study.py")], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "working on one core, since a worker lacks" in done.stderr
