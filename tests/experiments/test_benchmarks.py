import csv
import json
from operator import attrgetter, methodcaller

import pytest

import truckdrone as td
from support import brute_force
from support.cases import public_file
from support.samples import PDSTSP, SOLOMON, TSPD
from truckdrone.cli.benchmark import Name
from truckdrone.experiments.benchmarks import challenges, city, peers, published, records, scale
from truckdrone.experiments.benchmarks.running import SUITES, Part, prepare
from truckdrone.experiments.benchmarks.suite import HALVES, mean_ratio

AMPLE_SECONDS = 1  # for a search of two or three customers, even on a very busy machine


@pytest.fixture
def data(tmp_path, monkeypatch):
    """Writes a set of our own, with the same text in each file."""
    monkeypatch.setenv("TRUCKDRONE_DATA", str(tmp_path))

    def write(folder, text, *rows):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "published.csv").write_text(
            "\n".join(["instance,customers,best,proven_optimal", *rows])
        )
        for row in rows:
            (tmp_path / folder / f"{row.partition(',')[0]}.txt").write_text(text)

    return write


def run_benchmark(name, out, time_limit, **part):
    return prepare(name, time_limit, Part(**part)).run(out, lambda finished, total: None)


def summed_up(name, time_limit):
    """Without the runner, whose processes take seconds to start."""
    runs = SUITES[name].runs(lambda standard: time_limit)
    rows = [row for run in runs for row in run.perform()]
    return rows, [
        [cell.strip() for cell in line.split("|")[1:-1]] for line in SUITES[name].summary(rows).splitlines()
    ]


def test_a_run_without_a_plan_spoils_the_mean():
    assert mean_ratio([1.0, 0.98]) == "0.9900"
    assert mean_ratio([1.0, None]) != "1.0000"


def test_a_plan_that_beats_a_record_is_kept_and_can_be_checked(tmp_path, monkeypatch):
    folder = tmp_path / "sacramento"
    folder.mkdir()
    (folder / "2.5.1.txt").write_text("Customers 2\nCoordinate X Coordinate Y Demand\n1 0 20\n2 0 20\n")
    (folder / "published.csv").write_text("instance,customers,best\n2.5.1,50,0.6\nabsent,50,1\n")
    monkeypatch.setenv("TRUCKDRONE_DATA", str(tmp_path))

    summary = run_benchmark("sacramento", tmp_path, AMPLE_SECONDS)

    out, instance = tmp_path / "benchmarks", td.read(folder / "2.5.1.txt")
    assert td.check(instance, td.read_plan(out / "records" / "2.5.1.json")).cost == pytest.approx(
        4 * 0.127351
    )
    assert f"{4 * 0.127351 / 0.6:.4f}" in summary
    assert len(list(csv.DictReader((out / "sacramento.csv").read_text("utf-8-sig").splitlines()))) == 1


def test_a_table_grows_a_part_at_a_time_and_flags_a_plan_that_beats_a_proof(data, tmp_path):
    data("pdstsp", PDSTSP, "a,2,60,0", "b,2,60,1", "c,2,50,1")
    assert "proven optimum" not in run_benchmark("pdstsp", tmp_path, AMPLE_SECONDS, only=["A"])
    assert "**A plan for b beats the proven optimum of 60" in run_benchmark(
        "pdstsp", tmp_path, AMPLE_SECONDS, only=["b"]
    )
    out = tmp_path / "benchmarks"
    rows = list(csv.DictReader((out / "pdstsp.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["instance"], row["half"]) for row in rows] == list(zip("ab", HALVES, strict=True))
    assert [path.name for path in (out / "records").iterdir()] == ["a.json"]
    assert json.loads((out / "records" / "a.json").read_text())["makespan"] == pytest.approx(50)


def test_a_sample_takes_from_both_halves(data):
    data("pdstsp", PDSTSP, *(f"{name},2,50,1" for name in "abcdefgh"))
    benchmark = prepare("pdstsp", None, Part(sample=4))
    assert sorted(benchmark.units[unit][0].labels["half"] for unit in benchmark.chosen) == sorted(HALVES * 2)
    with pytest.raises(td.InputError, match="no group or instance 'z'"):
        prepare("pdstsp", None, Part(only=["z"]))


def test_a_run_ends_once_it_has_the_optimum(data, tmp_path):
    (tmp_path / "own").write_text(TSPD)
    data("tspd", TSPD, f"a,3,{brute_force.optimum(td.read(tmp_path / 'own'))},1")
    rows, lines = summed_up("tspd-optima", 3600)
    assert rows[0]["seconds_to_published"] <= rows[0]["seconds"]
    assert lines[-1][:5] == ["all", "1", "0", "1", "0"]


def test_a_group_is_solved_without_loops_and_set_against_its_published_mean(data, tmp_path):
    data("tspd", TSPD, "a,3,1,0", "b,3,1,0")
    (tmp_path / "tspd" / "groups.csv").write_text(
        "group,customers,best_mean,files\ng,3,40,a b\nh,3,9,a absent"
    )
    rows, lines = summed_up("tspd", AMPLE_SECONDS)
    quickest = brute_force.optimum(td.read(tmp_path / "tspd" / "a.txt", settings={"rules.same_stop": False}))
    assert [row["rules.same_stop"] for row in rows] == [False, False]
    assert lines[-1][-1] == f"{quickest / 40:.4f}"


def test_both_sides_solve_the_same_problem_with_windows(data):
    data("solomon", SOLOMON, "C1,100,102.5,1")
    data("ortec", "")
    rows, lines = summed_up("windows", AMPLE_SECONDS)
    assert [row["cost"] for row in rows] == pytest.approx([102.5, 102.5])
    assert lines[-1] == ["Solomon", "1", "1.0000", "-", "1.0000", "1.0000", "1.0000", "1"]


@pytest.mark.parametrize(("name", "fleet"), [("X-n101-k25.vrp", "cvrp"), ("ORTEC*n201-k18.txt", None)])
def test_pyvrp_gets_what_its_own_reader_would_give_it(name, fleet):
    pyvrp = pytest.importorskip("pyvrp")
    ours = peers.pyvrp_data(td.read(path := public_file(name), fleet=fleet))
    theirs = pyvrp.read(path, round_func="round")
    assert (ours.distance_matrix(0) == theirs.distance_matrix(0)).all()
    assert (ours.duration_matrix(0) == theirs.duration_matrix(0)).all()
    for fields, part in (
        (attrgetter("delivery", "service_duration", "tw_early", "tw_late"), methodcaller("clients")),
        (attrgetter("num_available", "capacity", "tw_early", "tw_late"), methodcaller("vehicle_types")),
    ):
        assert list(map(fields, part(ours))) == list(map(fields, part(theirs)))


@pytest.mark.slow
def test_the_exact_peer_proves_the_same_optimum(data):
    pytest.importorskip("VRPSolverEasy")
    data("solomon", SOLOMON, "C1,50,200,0")
    data("cvrplib", "")
    rows, lines = summed_up("exact", 30)
    assert [row["cost"] for row in rows] == pytest.approx([102.5, 102.5])
    assert lines[-1][:4] == ["Solomon series 1, 50", "1", "1", "1"]


def test_the_city_table_counts_the_seeds_that_trucks_alone_beat():
    common = {"instance": "day", "customers": 1, "time_limit": 10}
    costs = [("hybrid", 100), ("hybrid", 103), ("truck", 102), ("truck", 110)]
    summary = city.summary([common | {"rules.mode": mode, "cost": cost} for mode, cost in costs])
    assert summary.replace(" ", "").endswith("|day|100.00|103.00|3.00%|102.00|1|\n")


def test_the_command_knows_every_suite():
    assert list(Name) == list(SUITES)


@pytest.mark.slow
def test_every_suite_has_the_runs_that_its_page_describes():
    public_file("Leuven1.vrp")
    units = {name: prepare(name, None, Part()).units for name in SUITES.keys() - {"exact"}}
    assert len(units["pdsvrp"]) == records.PDSVRP_SAMPLE
    assert sum(map(len, units["paper"].values())) == 30
    assert len(units["scale"]) == 4 * len(scale.SIZES)
    assert len(units["city"]) == 2 * len(city.SIZES)
    assert {"TSP-D, 49", "PDSVRP, 100", "Solomon series 1, 50"} <= {group for group, _ in units["timed"]}


def test_the_kept_records_pass_the_checker_and_beat_the_published_costs(request):
    public_file("Leuven1.vrp")
    sets = ("sacramento", "pdsvrp", "solomon", "ortec", "pdstsp")
    entries = {entry.name: entry for folder in sets for entry in published.published(folder)}
    paths = sorted((request.config.rootpath / "records").glob("*.json"))
    assert paths
    for path in paths:
        instance = entries[path.stem].instance()
        verdict = td.check(instance, td.read_plan(path))
        assert verdict.feasible
        assert getattr(verdict, instance.rules.objective) < entries[path.stem].best - challenges.ROUNDING


def test_the_kept_tspd_plans_pass_the_checker_and_beat_each_published_mean(request):
    public_file("groups.csv")
    for group in published.tspd_groups().values():
        instances = [entry.instance().with_settings({"rules.same_stop": False}) for entry in group]
        paths = [request.config.rootpath / "records" / "tspd" / f"{entry.name}.json" for entry in group]
        verdicts = list(map(td.check, instances, map(td.read_plan, paths)))
        assert [verdict.violations for verdict in verdicts] == [[]] * len(group)
        assert sum(verdict.makespan for verdict in verdicts) / len(group) < group[0].best
