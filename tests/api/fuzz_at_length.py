"""Fuzz the whole API on a throwaway site: python -m tests.api.fuzz_at_length [--postgresql]"""

import argparse
import os
import sys
import tempfile
from contextlib import ExitStack

import django
from django.core.management import call_command
from django.test.testcases import LiveServerThread

from tests.support.servers import postgresql


def report(operation, run):
    print(f"{operation.label}: {run.statuses.total():,} requests, {len(run.problems)} problems", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgresql", action="store_true", help="start a private one, in place of SQLite")
    parser.add_argument("--examples", type=int, default=25, help="for each operation, valid and invalid")
    parser.add_argument("--odd-share", type=float, default=1, help="of the odd values, from 0 to 1")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with ExitStack() as stack:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="testbank.settings",
            TESTBANK_DATA_DIR=stack.enter_context(tempfile.TemporaryDirectory()),
            DATABASE_URL=stack.enter_context(postgresql()) if options.postgresql else "",
            REDIS_URL="",
        )
        django.setup()
        from tests.api.fuzzing import fuzz

        call_command("migrate", verbosity=0)
        server = LiveServerThread("127.0.0.1", lambda handler: handler)
        server.start()
        server.is_ready.wait()
        stack.callback(server.terminate)
        url = f"http://127.0.0.1:{server.port}"
        run = fuzz(url, options.examples, options.odd_share, options.seed, report)
    print(*run.problems, sep="\n")
    print(
        f"{len(run.operations)} operations, {run.statuses.total():,} requests, {len(run.problems)} problems"
    )
    print("By status:", dict(sorted(run.statuses.items())))
    return bool(run.problems)


if __name__ == "__main__":
    sys.exit(main())
