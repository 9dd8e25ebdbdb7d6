import csv
import json

import pytest

from support.commands import run_here
from support.samples import TSPD, VRP
from truckdrone import InputError, read
from truckdrone.experiments import grading
from truckdrone.experiments.submissions import submissions
from truckdrone.instances.formats.instance_json import instance_text

TINY_OPTIMUM = 162.4


def filled(folder, files):
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def test_every_plan_is_a_row_and_only_what_changed_is_graded_again(capsys, tmp_path):
    tiny, by_truck = instance_text(read("tiny")), json.dumps({"routes": [["a", "c", "d", "b"]]})
    names = ("=good", "cut", "forgot", "partial")
    instances = filled(tmp_path / "instances", {f"{name}.json": tiny for name in names} | {"bad.vrp": "?"})
    plans = {"=good.json": by_truck, "cut.json": '{"routes": [', "partial.sol": "Route #1: 1 2"}
    plans = filled(tmp_path / "plans", plans | {"bad.sol": "Route #1: 1", "stray.json": by_truck})
    line = ["grade", instances, plans, "--out", tmp_path / "out"]

    first = run_here(capsys, *line)

    with (tmp_path / "out" / "grades.csv").open(encoding="utf-8-sig") as table:
        rows = {row["instance"]: row for row in csv.DictReader(table)}
    assert {name: row["status"] for name, row in rows.items()} == {
        "'=good": "valid",
        "bad": "no instance",
        "cut": "unreadable",
        "forgot": "missing",
        "partial": "invalid",
        "stray": "no instance",
    }
    cost = 80 + 1.5 * (12 + 7 + (7**2 + 16**2) ** 0.5 + 7 + 15)
    figures = [float(rows["'=good"][key]) for key in ("value", "bound", "gap", "distance_from_best")]
    assert figures == pytest.approx([cost, TINY_OPTIMUM, *[1 - TINY_OPTIMUM / cost] * 2], rel=1e-4)
    assert rows["partial"]["note"] == "customer 'c' is not served (and 1 more)"
    assert "bad.vrp" in rows["bad"]["note"]
    assert (first.status, (tmp_path / "out" / "grades.md").read_text()) == (0, first.out)
    assert (tmp_path / "out" / "grades.png").read_bytes().startswith(b"\x89PNG")

    (plans / "forgot.json").write_text("{}")
    assert "Reusing 1 of 1" in run_here(capsys, *line).err
    assert run_here(capsys, "grade", instances, plans, "--out", plans).status == 2


def test_plans_are_graded_on_a_cluster(capsys, tmp_path, cluster):
    address, start_worker = cluster
    start_worker()
    instances = filled(tmp_path / "instances", {"a.json": instance_text(read("tiny"))})
    plans = filled(tmp_path / "plans", {"a.json": json.dumps({"routes": [["a", "c", "d", "b"]]})})

    run = run_here(capsys, "grade", instances, plans, "--out", tmp_path / "out", "--scheduler", address)

    with (tmp_path / "out" / "grades.csv").open(encoding="utf-8-sig") as table:
        (row,) = csv.DictReader(table)
    assert (run.status, float(row["bound"])) == (0, pytest.approx(TINY_OPTIMUM, rel=1e-4))


def test_the_figures_speak_of_the_makespan(tmp_path):
    instance = read(filled(tmp_path / "in", {"a.txt": TSPD}) / "a.txt")
    (row,) = grading.bound_plan(instance, {"routes": [["loc1", "loc2", "loc3"]]}, 60)
    makespan = 6 + 8 + (9**2 + 3.5**2) ** 0.5 + (3**2 + 4.5**2) ** 0.5
    assert row["gap"] == pytest.approx(1 - row["best"] / makespan, abs=1e-5)


def test_one_folder_may_hold_both_kinds_under_the_fields_names(tmp_path, caplog):
    files = {"A.1.vrp": VRP, "a.1.sol": "Route #1: 1", "A.1.opt.tour": "?", "u.txt": TSPD, "u-DP.txt": "?"}
    folder = filled(tmp_path / "set", files | {"published.csv": "?", "._u.txt": "?"})
    matched = [(each.name, each.plan.name) for each in submissions(folder, folder, None, {})]
    assert matched == [("A.1", "A.1.opt.tour"), ("A.1", "a.1.sol"), ("u", "u-DP.txt")]
    assert ["published.csv" in message for message in caplog.messages] == [True]


def test_folders_in_the_wrong_order_are_refused(tmp_path):
    plans = filled(tmp_path / "plans", {"a.json": '{"routes": []}'})
    with pytest.raises(InputError, match="this is a plan, not an instance"):
        submissions(plans, filled(tmp_path / "instances", {"a.vrp": VRP}), None, {})
