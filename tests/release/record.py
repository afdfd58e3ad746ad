"""Record today's code as a release: records/NAME/ here, and the backup NAME in tests/backups/fixtures/.

    python -m tests.release.record NAME

First add to python.py any name that the manual has begun to show. Never remake the record of a release:
when a test names a loss, put the thing back. Only a recorded result that was wrong may be corrected.
"""

import os
import re
from argparse import ArgumentParser
from importlib import import_module
from tempfile import TemporaryDirectory

import django

from tests.backups.make_fixture import make_fixture
from tests.release import runs
from tests.release.manual import read_manual
from tests.release.records import INTERFACES, RECORDS, write_part


def record_release(name):
    inputs = RECORDS / name / "inputs"
    runs.write_inputs(inputs)
    for part in INTERFACES:
        write_part(name, part, import_module(f"tests.release.{part}").describe())
    write_part(name, "examples", re.findall(r"^```python\n(.*?)^```", read_manual(), re.M | re.S))
    results = {
        title: run | {"json": runs.run_command(run, inputs)} for title, run in runs.list_runs().items()
    }
    write_part(name, "runs", results)


def main():
    parser = ArgumentParser(description="Record today's code as a release.")
    parser.add_argument("name", help="the release's version or commit")
    name = parser.parse_args().name
    if (RECORDS / name).exists():
        parser.error(f"{name} is recorded already, and a record is never remade")
    with TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="testbank.settings",
            TESTBANK_DATA_DIR=folder,
            DATABASE_URL="",
            REDIS_URL="",
        )
        django.setup()
        record_release(name)
    make_fixture(name)


if __name__ == "__main__":
    main()
