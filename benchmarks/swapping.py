"""Swap suggestions against assembling the paper, both through the database with the bank already loaded."""

import json
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from io import StringIO
from typing import Any
from unittest.mock import patch

from django.core.management import call_command

from benchmarks.harness import SHARED, bank_folders, print_table, scratch_django

CASES = [f"large-case{number}" for number in (1, 2, 3, 4)]
RULES = {"max_per_topic": 2, "minutes": [0, 400], "avoid_similar": True}
REPEATS = 5


def seconds(call: Callable[[], object]) -> float:
    started = time.perf_counter()
    call()
    return time.perf_counter() - started


def measure(settings: dict[str, Any]) -> tuple[float, float, float, float]:
    """Medians of: the engine's solve, the whole job, suggestions, and those after a change of points."""
    from django.contrib.auth.models import User

    from testbank.actions.jobs import lifecycle
    from testbank.actions.jobs.attempts import attempt_job
    from testbank.actions.papers import adjusting, assembling, replacements
    from testbank.models import Course
    from testbank.tasks import WORK

    user, course, runs = User.objects.get(), Course.objects.get(), []
    for seed in range(REPEATS):
        with patch.object(lifecycle, "send_jobs"):  # this process is the worker
            paper = assembling.request_paper(user, course, "Benchmark", settings, seed=seed)
        job = seconds(partial(attempt_job, paper.job_id, WORK))
        paper.refresh_from_db()
        assert paper.result is not None
        item = paper.items.all()[seed]
        suggest = partial(replacements.find_replacements, user, item)
        fresh = seconds(suggest)
        adjusting.set_points(user, item, item.points + 1)
        runs.append((paper.result["seconds"], job, fresh, seconds(suggest)))
    solve, job, fresh, changed = map(statistics.median, zip(*runs, strict=True))
    return solve, job, fresh, changed


def main() -> None:
    folder = bank_folders(__doc__, "simulated-5000")[0]
    cases = {name: json.loads((SHARED / "cases" / f"{name}.json").read_text()) for name in CASES}
    cases[f"{CASES[0]}, with rules"] = cases[CASES[0]] | {"rules": RULES}
    with scratch_django():
        from testbank.models import Course
        from tests.support.builders import make_user

        call_command("import_course", "BENCH", str(folder), stdout=StringIO())
        make_user("instructor", Course.objects.get())
        times = {name: measure(settings) for name, settings in cases.items()}
    ratios = {name: max(fresh, changed) / job for name, (_, job, fresh, changed) in times.items()}
    print_table(
        ("Case", "Search alone", "Assembling", "Suggestions", "After a change", "Slower ÷ assembling"),
        [(name, *(f"{t * 1000:.0f} ms" for t in row), f"{ratios[name]:.2f}") for name, row in times.items()],
    )
    if max(ratios.values()) >= 1:
        sys.exit("The target is that suggestions take less time than assembling did.")


if __name__ == "__main__":
    main()
