"""A wheel and a git URL, installed outside the checkout and used beside a user's own `model.py`."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LEFT_OUT = shutil.ignore_patterns(".*", "build", "dist", "results", "*.egg-info", "__pycache__")
WALK_THROUGHS = ("plan-a-day", "grade-a-heuristic", "change-the-model")


def call(*command, **options):
    return subprocess.run([*map(str, command)], check=True, capture_output=True, text=True, **options).stdout


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_an_installed_copy_solves_the_demo_and_follows_the_walk_throughs(kind, tmp_path):
    source = shutil.copytree(ROOT, tmp_path / "truck-drone", ignore=LEFT_OUT)
    if kind == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
            call("git", *arguments, cwd=source)
        package = f"git+{source.as_uri()}"
    site, home = tmp_path / "site", tmp_path / "home"
    call(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, package)
    home.mkdir()
    (home / "model.py").write_text("raise SystemExit('the user\\'s model.py was imported')")

    options = {"cwd": home, "env": {**os.environ, "PYTHONPATH": str(site)}}
    where = call(sys.executable, "-c", "import truckdrone; print(truckdrone.__file__)", **options)
    printed = call(
        sys.executable, "-m", "truckdrone", "solve", "demo", "--json", "--output", "plan.html", **options
    )

    assert Path(where.strip()).is_relative_to(site)
    assert json.loads(printed)["status"] == "optimal"
    assert (home / "plan.html").stat().st_size > 0
    if kind == "wheel":
        pages = [f"{ROOT}/tests/test_docs.py::test_the_examples_run[{name}.md]" for name in WALK_THROUGHS]
        options["cwd"] = ROOT  # for pytest's settings; each page is followed in an empty folder
        call(sys.executable, "-P", "-m", "pytest", f"--basetemp={home / 'walks'}", *pages, **options)
