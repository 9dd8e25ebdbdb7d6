import csv
from dataclasses import replace

import pytest

from support import brute_force
from support.commands import run_here
from support.solutions import village, without_points
from truckdrone.experiments import algorithms, modes, sensitivity
from truckdrone.experiments.design import Choices, drawn_from, known, values
from truckdrone.experiments.studies import STUDIES
from truckdrone.experiments.tasks import result_row
from truckdrone.instances.formats.instance_json import instance_text
from truckdrone.instances.reading import read
from truckdrone.problem import MODES, Ledger
from truckdrone.report.text import amount

TINY_OPTIMUM = 162.4


def cells(markdown):
    return [
        [cell.strip() for cell in line.strip("|").split("|")] for line in markdown.splitlines() if "|" in line
    ]


@pytest.mark.parametrize("name", STUDIES)
def test_each_study_runs_sums_up_and_draws(name):
    study = STUDIES[name]
    runs = study.runs(Choices(quick=True, time_limit=0.1 if name == "algorithms" else 60, sources=["tiny"]))
    rows = [row for run in runs for row in run.perform()]
    assert len({run.key for run in runs}) == len(runs)
    assert any(line[0] == "tiny" and f"{TINY_OPTIMUM:.2f}" in line for line in cells(study.summary(rows)))
    assert all(axes.has_data() for axes in study.figure(rows).axes)
    assert all((row.get("root_bound") or 0) <= TINY_OPTIMUM + 1e-6 for row in rows)


@pytest.mark.parametrize("name", STUDIES)
def test_each_study_copes_with_an_instance_that_has_no_plan(name):
    study = STUDIES[name]
    runs = study.runs(Choices(quick=True, time_limit=0.1, sources=["tiny"], settings={"truck.capacity": 50}))
    rows = [row for run in runs for row in run.perform()]
    assert any(line[0] == "tiny" and "-" in line for line in cells(study.summary(rows)))
    assert study.figure(rows).axes


@pytest.mark.parametrize(
    "name", ["algorithms", "range", "gaps", pytest.param("formulations", marks=pytest.mark.slow)]
)
def test_a_study_of_the_makespan_shows_no_cost(name):
    settings = {"rules.objective": "makespan"}
    choices = Choices(
        quick=True, time_limit=0.2 if name == "algorithms" else 60, sources=["tiny"], settings=settings
    )
    rows = [row for run in STUDIES[name].runs(choices) for row in run.perform()]
    quickest, summary = brute_force.optimum(read("tiny", settings=settings)), STUDIES[name].summary(rows)
    assert pytest.approx(quickest) in values(rows)
    assert all((row.get("root_bound") or 0) <= quickest + 1e-6 for row in rows)
    assert not any(amount(cost) in summary for cost in known(rows, "cost"))


def test_a_bar_shows_no_narrower_gap_than_was_proved():
    rows = [
        {"instance": name, "customers": 9, "gap": gap, "seconds": 1}
        for name, gap in (("open", 0.01231), ("proved", 1e-7))
    ]
    assert [label.get_text() for label in STUDIES["gaps"].figure(rows).axes[0].texts] == ["1.24", "0.00"]


def test_the_study_of_the_papers_costs_refuses_the_makespan(capsys, tmp_path):
    line = ["experiment", "modes", "--instances", "tiny", "--objective", "makespan", "--out", tmp_path]
    ran = run_here(capsys, *line)
    assert (ran.status, "--objective cost" in ran.err) == (2, True)


def test_a_sample_keeps_its_driving_times():
    whole = read("morning")
    whole = replace(whole, truck_minutes=whole.geometry.minutes_matrix() + range(9))
    sample = drawn_from(whole, 3)
    nodes = [whole.node_of[name] for name in sample.ids]
    assert sample.truck_minutes.tolist() == whole.truck_minutes[nodes][:, nodes].tolist()


def test_the_command_studies_a_folder_and_resumes(capsys, tmp_path):
    (own := tmp_path / "own").mkdir()
    (own / "=north.json").write_text(instance_text(read("tiny")))
    (own / "notes.txt").write_text("not an instance")
    line = ["experiment", "gaps", "--instances", own, "--out", tmp_path / "out"]
    first, second = run_here(capsys, *line), run_here(capsys, *line)
    assert (first.status, "notes.txt" in first.err, "1 of 1 runs finished" in first.err) == (0, True, True)
    assert (second.out, "Reusing 1 of 1" in second.err) == (first.out, True)
    assert (tmp_path / "out" / "gaps.md").read_text() == first.out
    assert (tmp_path / "out" / "gaps.png").read_bytes().startswith(b"\x89PNG")
    with (tmp_path / "out" / "gaps.csv").open(encoding="utf-8-sig") as table:
        (row,) = csv.DictReader(table)
    assert [row[key] for key in ("format", "instance", "cost", "seed", "drone.range")] == [
        "1",
        "'=north",
        "162.4",
        "0",
        "15",
    ]
    assert row["version.highspy"]
    assert run_here(capsys, "experiment", "gaps", "--instances", own, "--out", own).status == 2


def test_the_largest_saving_is_the_hybrid_bound_against_the_narrower_plan():
    figures = zip(MODES, [(100, 70), (96, 70), (95, 70), (94, 80)], strict=True)
    common = {"instance": "A16", "customers": 15, "reading": modes.AS_PRINTED, "gap": None}
    lines = cells(
        modes.summary([{**common, "mode": mode, "cost": c, "bound": b} for mode, (c, b) in figures])
    )
    assert ["A16", "17.26%", "6.00%", "0.00%", "20.00%", "open"] in lines
    assert ["A16", "12.50%", "2.08%", "0.00%", "16.67%", "open"] in lines


def test_a_weak_run_with_trucks_alone_does_not_inflate_the_saving():
    costs = {modes.AS_PRINTED: (110, 110, 104, 99), "kinder": (100, 100, 90, 90)}
    common = {"instance": "own", "customers": 1, "bound": 90, "gap": None}
    rows = [
        {**common, "reading": reading, "mode": mode, "cost": cost}
        for reading in costs
        for mode, cost in zip(MODES, costs[reading], strict=True)
    ]
    lines = cells(modes.summary(rows))
    assert [line[2] for line in lines[2:6]] == ["100.00", "100.00", "100.00", "99.000"]
    assert lines.count(["own", "-", "1.00%", "0.00%", "10.00%", "-"]) == 3


@pytest.mark.parametrize(
    ("found", "least", "most", "verdict"),
    [
        (0, 0, 0.17, "ruled out"),
        (0, 0, 0.17257, "open"),
        (0, None, None, "open"),
        (0.2, 0.1, 0.3, "open"),
        (0.2, 0.18, 0.3, "confirmed"),
    ],
)
def test_only_bounds_settle_a_claim(found, least, most, verdict):
    assert modes.verdict(0.1726, modes.Saving(found, least, most)) == verdict


def test_plans_carry_up_and_bounds_carry_down():
    figures = [
        ("truck", 15, 100, 100),
        ("hybrid", 15, 101, 80),
        ("hybrid", 20, 95, 90),
        ("hybrid", 25, 97, 85),
    ]
    rows = [dict(zip(["rules.mode", "drone.range", "cost", "bound"], each, strict=True)) for each in figures]
    steps = sensitivity.steps("drone.range", rows)
    assert [(step.value, step.bound) for step in steps] == [(100, 90), (95, 90), (95, 85)]


def test_heuristics_are_graded_against_the_bound():
    common = {"instance": "a", "customers": 1, "status": "feasible", "seconds": 1, "seconds_to_plan": 1}
    costs = [("vns", 98), ("vns", 102), ("lns", 125), ("paper-vns", None)]
    rows = [{**common, "method": method, "cost": cost} for method, cost in costs]
    scores = algorithms.scores([*rows, {**common, "method": "auto", "cost": 98, "bound": 90}])["a"]
    assert [scores[method].gap for method in algorithms.METHODS] == [
        None,
        pytest.approx(0.28),
        pytest.approx(0.1),
    ]


def test_a_sample_keeps_its_distances():
    whole = without_points(village())
    sample = drawn_from(whole, 3)
    nodes = [whole.node_of[name] for name in sample.ids]
    assert len(nodes) == 4
    assert sample.truck_distances.tolist() == [[whole.truck_distances[i, j] for j in nodes] for i in nodes]


def test_a_run_that_was_cut_short_gives_no_row():
    with pytest.raises(KeyboardInterrupt):
        result_row(replace(Ledger(village()).solution(), interrupted=True), {})
