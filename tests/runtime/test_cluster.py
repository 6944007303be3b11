"""A real Dask scheduler and two workers, on loopback."""

import json
import socket
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest
from distributed import Client

import xorc
from benchmarks import families

from shell import PATIENCE, SAMPLES, as_json, output, refusal, start, wait_for

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    def dask(*arguments):
        quiet = subprocess.DEVNULL
        processes.append(
            subprocess.Popen([sys.executable, "-m", "dask", *arguments, *LOOPBACK], stdout=quiet, stderr=quiet)
        )

    processes, card = [], tmp_path / "scheduler.json"
    try:
        dask("scheduler", "--port", "0", "--scheduler-file", card)
        address = json.loads(wait_for(lambda: card.exists() and card.read_text().endswith("}") and card.read_text()))[
            "address"
        ]
        for _ in range(2):
            dask("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        with Client(address) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
            yield address, client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_lost_worker_costs_only_time(cluster, tmp_path):
    address, client, workers = cluster
    xorc.write(families.random_cnf(60, 120, 1), tmp_path / "in.cnf")
    flags = ["count", tmp_path / "in.cnf", "--engine", "cells", "--epsilon", 0.08, "--delta", 1e-4, "--jobs", 2]
    process = start(*flags, "--scheduler", address, "--json")
    wait_for(lambda: min(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 1)
    workers[0].kill()
    assert process.poll() is None
    remote, local = json.loads(process.communicate(timeout=PATIENCE)[0]), as_json(*flags)
    assert remote["complete"]
    assert remote | {"seconds": 0} == local | {"seconds": 0}
    assert len(client.nthreads()) == 1
    flags = ["sample", tmp_path / "in.cnf", "-n", 300, "--jobs", 2]
    assert output(*flags, "--scheduler", address) == output(*flags)


def test_work_on_the_cluster_ends_with_the_run(cluster, tmp_path):
    """Bisection's trials have no budget, and these would never end."""
    address, _, workers = cluster
    xorc.write(families.injections(15, 30), tmp_path / "in.cnf")
    process = start("count", tmp_path / "in.cnf", "--engine", "bisect", "--scheduler", address)

    def long_trials():
        trials = [child for worker in workers for child in psutil.Process(worker.pid).children()]
        with suppress(psutil.NoSuchProcess):
            return [trial for trial in trials if sum(trial.cpu_times()[:2]) > 0.5]

    trials = wait_for(long_trials)
    process.kill()
    process.communicate()
    assert wait_for(lambda: not any(trial.is_running() for trial in trials))


def test_an_unreachable_scheduler_is_a_clear_error():
    with socket.socket() as taken:  # bound but not listening, so it refuses
        taken.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{taken.getsockname()[1]}"
        assert f"cannot reach a Dask scheduler at {address}" in refusal(
            "count", SAMPLES / "queens.cnf", "--scheduler", address
        )
