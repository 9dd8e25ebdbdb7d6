import multiprocessing
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from support.chores import die, note, starts, wait_until
from support.solutions import village
from truckdrone.experiments import runs as runs_module
from truckdrone.experiments.runner import execute
from truckdrone.experiments.runs import Run
from truckdrone.problem import InputError


@pytest.fixture
def notes(tmp_path):
    (tmp_path / "notes").mkdir()
    return tmp_path / "notes"


def noting(notes, name, gate=None):
    return Run(
        note, {"folder": str(notes), "name": name, "gate": gate and str(gate)}, {"label": name.upper()}
    )


def started(notes):
    return [name for name, _ in starts(notes)]


def test_rows_come_in_order_from_other_processes(tmp_path, notes):
    shown = []
    runs = [noting(notes, name) for name in "abc"]
    rows = execute(runs, tmp_path / "runs", jobs=2, progress=lambda *count: shown.append(count))
    assert [(row["label"], row["name"], row["threads"]) for row in rows] == [
        (n.upper(), n, "1") for n in "abc"
    ]
    assert os.getpid() not in [row["process"] for row in rows]
    assert all(row["version.highspy"] for row in rows)
    assert shown == [(0, 3), (1, 3), (2, 3), (3, 3)]


def test_an_interrupted_study_resumes_without_repeating_or_losing(tmp_path, notes):
    def interrupt(finished, _):
        if finished == 2:
            wait_until(lambda: "c" in started(notes))
            raise KeyboardInterrupt

    runs = [noting(notes, "a"), noting(notes, "b"), noting(notes, "c", tmp_path / "gate")]
    with pytest.raises(KeyboardInterrupt):
        execute(runs, tmp_path / "runs", jobs=1, progress=interrupt)
    assert multiprocessing.active_children() == []
    (tmp_path / "gate").touch()
    assert [row["name"] for row in execute(runs, tmp_path / "runs", jobs=1)] == ["a", "b", "c"]
    assert started(notes) == ["a", "b", "c", "c"]


def test_damaged_runs_and_other_formats_are_made_anew(tmp_path, notes):
    runs = [noting(notes, name) for name in "abc"]
    (tmp_path / f"{runs[0].key}.json").write_text('{"format": 1, "ro')
    (tmp_path / f"{runs[1].key}.json").write_text('{"format": 2, "rows": [{"name": "other"}]}')
    (tmp_path / f"{runs[2].key}.json").write_text('{"format": 1, "rows": [{"name": "kept"}]}')
    assert [row["name"] for row in execute(runs, tmp_path, jobs=1)] == ["a", "b", "kept"]


def test_any_difference_makes_another_run(monkeypatch):
    def key(instance=None, **others):
        return Run(note, {"instance": instance or village(), "seed": 0, **others}).key

    moved = replace(village(), depot=replace(village().depot, x=1e-3))
    keys = [
        key(),
        key(seed=1),
        key(time_limit=1),
        key(moved),
        key(village().with_settings({"drone.range": 16})),
    ]
    assert key() == keys[0]
    monkeypatch.setattr(runs_module, "versions", lambda: {"version.highspy": "2"})
    assert len({*keys, key()}) == 6


def test_a_dead_worker_is_reported(tmp_path):
    with pytest.raises(OSError, match="worker process died"):
        execute([Run(die, {})], tmp_path)


def test_a_scheduler_without_dask_gets_advice(tmp_path, notes, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="needs Dask"):
        execute([noting(notes, "a")], tmp_path, scheduler="unused")


def test_a_cluster_survives_a_worker_killed_in_mid_run(tmp_path, notes, cluster):
    address, start_worker = cluster
    workers = {worker.pid: worker for worker in (start_worker(), start_worker())}
    runs = [noting(notes, name, tmp_path / "gate") for name in "abcdef"]
    with ThreadPoolExecutor(1) as thread:
        study = thread.submit(execute, runs, tmp_path / "runs", scheduler=address)
        try:
            wait_until(lambda: study.done() or {process for _, process in starts(notes)} == set(workers))
            lost, victim = starts(notes)[0]
            workers[victim].kill()
            workers.pop(victim).wait()
        finally:
            (tmp_path / "gate").touch()
        rows = study.result(120)
    assert [row["name"] for row in rows] == list("abcdef")
    assert {row["process"] for row in rows} == set(workers)
    assert started(notes) == sorted([*"abcdef", lost])


def test_a_scheduler_without_a_worker_is_named_and_waited_for(tmp_path, notes, cluster, caplog):
    address, start_worker = cluster
    with ThreadPoolExecutor(1) as thread:
        study = thread.submit(execute, [noting(notes, "a")], tmp_path / "runs", scheduler=address)
        try:
            wait_until(lambda: study.done() or "has no worker" in caplog.text)
        finally:
            start_worker()
        assert [row["name"] for row in study.result(120)] == ["a"]
    assert caplog.text.count(f"dask worker {address}") == 1
