"""Every benchmark, run with `--tiny` and without the reference data, so that none stops working unseen."""

import os
import re
import subprocess
import sys

import pytest

from benchmarks import harness
from tests.support.needs import ROOT, require
from tests.support.servers import PATIENCE

TABLE_BODY = re.compile(r"^\| --- .*\n((?:\|.*\n)*)", re.MULTILINE)


def find_benchmarks():
    """Return the name of each module or package in benchmarks/ that can be run."""
    programs = [
        file for file in (ROOT / "benchmarks").rglob("*.py") if '__name__ == "__main__"' in file.read_text()
    ]
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in programs)
    return sorted(name.removesuffix(".__main__") for name in names)


def run_benchmark(name, *arguments, reference_data):
    return subprocess.run(
        [sys.executable, "-m", name, *arguments],
        cwd=ROOT,
        env=os.environ | {"REFERENCE_DATA_DIR": str(reference_data)},
        capture_output=True,
        text=True,
        timeout=2 * PATIENCE,
    )


@pytest.mark.parametrize("name", find_benchmarks())
def test_a_tiny_run_prints_tables_of_figures(name, tmp_path):
    done = run_benchmark(name, "--tiny", reference_data=tmp_path)
    absent = re.search(r"^Skipped: (.*)", done.stderr, re.MULTILINE)  # a server that is not installed
    require(not absent, absent and absent[1])
    assert done.returncode == 0, done.stdout + done.stderr

    tables = TABLE_BODY.findall(done.stdout)
    assert tables, done.stdout
    assert not re.search(r"\b(nan|inf)\b", done.stdout), done.stdout
    for table in tables:
        rows = [row.split("|", 2)[2] for row in table.splitlines()]  # less the cell that names the row
        assert rows, done.stdout
        assert all(re.search(r"\d", row) for row in rows), table


def test_the_benchmarks_found_are_those_in_the_manual():
    manual = "".join(
        (ROOT / "docs/reference" / page).read_text() for page in ("benchmarks.md", "experiments.md")
    )
    in_text = re.findall(r"python -m benchmarks\.(\w+)", manual)
    tables = "".join(re.findall(r"^\| `python -m benchmarks\.…`.*\n((?:\|.*\n)+)", manual, re.MULTILINE))
    in_tables = re.findall(r"^\| `(\w+)`", tables, re.MULTILINE)
    assert set(find_benchmarks()) == {f"benchmarks.{name}" for name in in_text + in_tables}


def test_a_full_run_without_the_reference_data_says_what_to_do(tmp_path):
    done = run_benchmark("benchmarks.duplicates", reference_data=tmp_path)
    assert done.returncode == 1
    assert f"{tmp_path / 'banks/calculus'} is absent" in done.stderr
    assert "--tiny" in done.stderr


def test_a_missed_target_fails_only_a_full_run(monkeypatch):
    with pytest.raises(SystemExit, match="Too slow"):
        harness.report_miss("Too slow.")
    monkeypatch.setattr(harness, "TINY", True)
    harness.report_miss("Too slow.")
