import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support.chores import wait_until


@pytest.fixture
def cluster(tmp_path):
    """The address of a real scheduler on loopback, and a function that starts a worker for it."""
    pytest.importorskip("distributed")
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH")]))
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    processes = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *local]
        processes.append(subprocess.Popen(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": path}))
        return processes[-1]

    try:
        card = tmp_path / "scheduler.json"
        start("scheduler", "--port", 0, "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        yield address, lambda: start("worker", address, "--nthreads", 1, "--no-nanny")
    finally:
        for process in processes:
            process.kill()
            process.wait()
