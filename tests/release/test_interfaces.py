"""Today's routes, schema, commands, variables and Python names against the record of each release."""

import os
import subprocess
import sys
from importlib import import_module

import pytest

from tests.release.comparing import find_losses
from tests.release.records import INTERFACES, list_releases, read_part
from tests.support.needs import ROOT

WIDE = os.environ | {"COLUMNS": "500"}  # so that --help breaks no word at its hyphen
each_release = pytest.mark.parametrize("release", list_releases())


def test_the_first_release_is_on_record():
    assert "11c2c5e" in list_releases()


@each_release
@pytest.mark.parametrize("part", INTERFACES)
def test_nothing_that_a_release_offered_is_lost(release, part):
    recorded = read_part(release, part)
    losses = list(find_losses(recorded, import_module(f"tests.release.{part}").describe(recorded)))
    assert recorded
    assert not losses, "\n".join(losses)


@each_release
def test_the_python_examples_of_a_released_manual_still_run(release):
    examples = read_part(release, "examples")
    assert examples
    for example in examples:
        exec(example, {})


@pytest.mark.parametrize(
    ("benchmark", "arguments"),
    [
        ("experiments", "quality time same-time size sweeps additions --data --plots"),
        ("importing", "DIR"),
        ("memory", "DIR"),
    ],
)
def test_a_benchmark_takes_the_arguments_that_the_released_manual_gave_it(benchmark, arguments):
    command = [sys.executable, "-m", f"benchmarks.{benchmark}", "--help"]
    usage = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True, env=WIDE).stdout
    assert set(arguments.split()) <= {word.strip("[],;") for word in usage.split()}
