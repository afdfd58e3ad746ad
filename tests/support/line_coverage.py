"""A pytest plugin that reports the product's line coverage, for `scripts/test --coverage`.

It puts SlipCover's probes in our packages alone. On Python 3.11, coverage.py slows the libraries too.
SlipCover's own command does not suit: it breaks pytest's importlib mode, and removes its probes in a
way that is not safe among threads.
"""

import json
from collections import Counter
from functools import reduce
from pathlib import Path

import pytest
import slipcover

from tests.support.needs import ROOT

SOURCES = [str(ROOT / package) for package in ("assembly", "frontend", "testbank")]
OMITTED = [str(ROOT / "testbank/migrations/*")]
DETAILS = Path("build/coverage.txt")
NEVER_REMOVE_PROBES = -1

_probes = slipcover.Slipcover(source=SOURCES, omit=OMITTED, d_miss_threshold=NEVER_REMOVE_PROBES)
_from_workers = []
# On import, which is before pytest-django loads the product.
slipcover.ImportManager(_probes, slipcover.FileMatcher(sources=SOURCES, omit=OMITTED)).__enter__()


def pytest_sessionfinish(session):
    if hasattr(session.config, "workeroutput"):
        session.config.workeroutput["coverage"] = json.dumps(_probes.get_coverage())


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    if coverage := getattr(node, "workeroutput", {}).get("coverage"):  # a crashed worker sends none
        _from_workers.append(json.loads(coverage))


def pytest_terminal_summary(terminalreporter, config):
    """Print each folder's coverage, and write each file's missed lines to `DETAILS`."""
    if hasattr(config, "workeroutput"):
        return
    coverage = reduce(slipcover.merge_coverage, _from_workers, _probes.get_coverage())
    (ROOT / DETAILS).parent.mkdir(exist_ok=True)
    with (ROOT / DETAILS).open("w", encoding="utf-8") as file:
        slipcover.print_coverage(coverage, outfile=file, skip_covered=True)

    run, missed = Counter(), Counter()
    for path, lines in coverage["files"].items():
        for folder in ("/".join(Path(path).parent.parts[:2]), "total"):
            run[folder] += len(lines["executed_lines"])
            missed[folder] += len(lines["missing_lines"])
    terminalreporter.section("line coverage")
    for folder, count in sorted((run + missed).items()):
        terminalreporter.line(f"{folder:24}{run[folder] / count:7.1%} of {count:6,} lines")
    terminalreporter.line("Lines run only by the servers and commands that tests start count as missed.")
    terminalreporter.line(f"The missed lines are in {DETAILS}.")
