"""Swap suggestions against assembling the paper, both through the database with the bank already loaded."""

import statistics
from functools import partial
from io import StringIO
from typing import Any
from unittest.mock import patch

from django.core.management import call_command

from benchmarks.cases import LARGE_CASES, load_cases
from benchmarks.harness import choose, parse_bank_folders, print_table, report_miss, scratch_django
from benchmarks.meters import time_call

RULES = {"max_per_topic": 2, "minutes": [0, 400], "avoid_similar": True}
REPEATS = choose(full=5, tiny=1)


def measure_case(settings: dict[str, Any]) -> tuple[float, float, float, float]:
    """Return median seconds: the search, the whole job, suggestions, and those after a change of points."""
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
        job = time_call(partial(attempt_job, paper.job_id, WORK)).clock
        paper.refresh_from_db()
        assert paper.result is not None
        item = paper.items.all()[seed]
        suggest = partial(replacements.find_replacements, user, item)
        fresh = time_call(suggest).clock
        adjusting.set_points(user, item, item.points + 1)
        runs.append((paper.result["seconds"], job, fresh, time_call(suggest).clock))
    solve, job, fresh, changed = map(statistics.median, zip(*runs, strict=True))
    return solve, job, fresh, changed


def main() -> None:
    folder = parse_bank_folders(__doc__, "simulated-5000")[0]
    cases = {name: load_cases().read_settings(name) for name in LARGE_CASES}
    cases[f"{LARGE_CASES[0]}, with rules"] = cases[LARGE_CASES[0]] | {"rules": RULES}
    with scratch_django():
        from testbank.models import Course
        from tests.support.builders import make_user

        call_command("import_course", "BENCH", str(folder), stdout=StringIO())
        make_user("instructor", Course.objects.get())
        times = {name: measure_case(settings) for name, settings in cases.items()}
    ratios = {name: max(fresh, changed) / job for name, (_, job, fresh, changed) in times.items()}
    print_table(
        ("Case", "Search alone", "Assembling", "Suggestions", "After a change", "Slower ÷ assembling"),
        [(name, *(f"{t * 1000:.0f} ms" for t in row), f"{ratios[name]:.2f}") for name, row in times.items()],
    )
    if max(ratios.values()) >= 1:
        report_miss("The target is that suggestions take less time than assembling did.")


if __name__ == "__main__":
    main()
