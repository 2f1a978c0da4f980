import os
import signal
import socket
import sys

import cloudpickle
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin

import mechkit
from mechkit.running import cluster
from tests.support import SAMPLE


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.slow
def test_a_scripts_stage_is_priced_on_a_cluster_that_loses_a_worker(long_run):
    class Scales(SchedulerPlugin):
        def transition(self, key, start, finish, *arguments, **options):
            if finish == "processing":
                task_sizes.append(len(cloudpickle.dumps(local.scheduler.tasks[key].run_spec)))

    task_sizes = []
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        local.scheduler.add_plugin(Scales())
        process = long_run.start("--scheduler", local.scheduler_address)
        long_run.wait_until(lambda: len([pid for pid in long_run.callers() if pid != process.pid]) > 15)
        *before, victim = long_run.callers()
        os.kill(victim, signal.SIGKILL)
        long_run.finishes_rightly(process)
        later = [pid for pid in long_run.callers()[len(before) :] if pid != victim]
        assert later.count(process.pid) <= 3 < len(later) / 10  # only the closing look at a few monopolists
        assert max(task_sizes) < 1000  # the network travels apart from the tasks
        assert not [name for name in local.scheduler.worker_plugins if name.startswith("mechkit")]


def test_a_client_serves_as_the_scheduler_and_stays_open():
    with Client(
        processes=False, protocol="tcp", n_workers=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        assert mechkit.run("mcpp", SAMPLE, scheduler=client).awards == mechkit.run("mcpp", SAMPLE).awards
        with pytest.raises(mechkit.InputError, match="Pass a Dask client as scheduler="):
            mechkit.run("mcpp", SAMPLE, executor=client)
        assert client.submit(abs, -1).result() == 1


def test_a_scheduler_that_is_not_there(cli, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, but not listening
        result = cli("run", "mcpp", SAMPLE, "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert result.exit_code == 2
    assert "cannot reach a Dask scheduler" in result.stderr


def test_the_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "mechkit-truthful[dask]" in cli("run", "mcpp", SAMPLE, "--scheduler", "unused").stderr
