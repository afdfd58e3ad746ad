"""`auto` against the whole model in HiGHS, with the spread, with a table and with neither."""

from collections.abc import Iterator
from statistics import median
from typing import Any

from assembly import Bank, Blueprint, solve
from assembly.blueprint import OBJECTIVES
from benchmarks.baseline import solve_whole
from benchmarks.harness import choose, parse_bank_folders, print_table, report_miss, scratch_django
from testbank.formats.bank_files.reader import read_folder

LEAD = 5  # times faster, in the median, with the spread or a table
BASELINE_LIMIT = choose(full=3, tiny=0.2)  # seconds; cutting the baseline short can only understate our lead
PAPERS = choose(
    full=(("balanced", 10), ("quiz", 8), ("focused", 6), ("final", 20), ("final", 25), ("final", 40)),
    tiny=(("final", 10),),
)


def list_blueprints(bank: Bank) -> Iterator[tuple[str, Blueprint]]:
    """Yield each kind of rule with its blueprints, filled in by the presets as on the New paper page."""
    from testbank.actions.papers.presets import PRESETS, fit_preset  # needs Django to be set up

    def fit(name: str, rules: dict[str, Any], **typed: Any) -> Blueprint:
        weights = dict(zip(OBJECTIVES, PRESETS[name].weights, strict=True))
        blank = {"key_topics": [], "forms": 1, "rules": rules, "weights": weights}
        return Blueprint.from_dict(fit_preset(bank, PRESETS[name], blank | typed)[0])

    middle = bank.graph.teaching_order[len(bank.graph.topics) // 3 : len(bank.graph.topics) // 2]
    key = bank.graph.topics[max(middle, key=lambda topic: (bank.main_topic == topic).sum())]
    for name, length in PAPERS:
        keys = [] if name == "final" else [key]
        yield "The spread", fit(name, {}, length=length, key_topics=keys)
        yield "Neither", fit(name, {"spread": False}, length=length, key_topics=keys)
    units = bank.graph.units
    chapters = [{"units": [unit], "count": [n, n]} for unit, n in zip(units, (5, 8, 12), strict=False)]
    even = [*({"units": [unit], "count": [3, 3]} for unit in units), {"bloom": [4, 5, 6], "count": [3, 5]}]
    for table in (chapters, even) if len(units) > 2 else ():
        for name in choose(full=("final", "balanced"), tiny=("final",)):
            yield "A table", fit(name, {"table": table, "spread": False})
            yield "A table and the spread", fit(name, {"table": table})


def time_both(bank: Bank, blueprint: Blueprint) -> tuple[float, float]:
    """Return the seconds of `auto`, as the median of three seeds, and those of the baseline."""
    results = [solve(bank, blueprint, seed=seed) for seed in range(3)]
    baseline = solve_whole(bank, blueprint, time_limit=BASELINE_LIMIT)
    for result in results:
        if result.status != "optimal":
            report_miss(f"Not proven: {blueprint.to_dict()}")
    return median(result.seconds for result in results), baseline.seconds


def main() -> None:
    folders = parse_bank_folders(__doc__, "calculus", "elementary-algebra")
    times: dict[str, list[tuple[float, float]]] = {}
    with scratch_django(tables=False):
        from testbank.actions.bank.loading import build_bank

        for folder in folders:
            bank = build_bank(*read_folder(folder))
            bank.similar_groups()  # worked out once for a course, not for each paper
            for rules, blueprint in list_blueprints(bank):
                times.setdefault(rules, []).append(time_both(bank, blueprint))
    rows, missed = [], []
    for rules, pairs in times.items():
        leads = [theirs / ours for ours, theirs in pairs]
        ours, theirs = (f"{median(column):.3f}" for column in zip(*pairs, strict=True))
        rows.append((rules, len(pairs), ours, theirs, f"{median(leads):.1f}", f"{min(leads):.1f}"))
        missed += [rules] * (rules != "Neither" and median(leads) < LEAD)
    print_table(("Rules", "Papers", "`auto`, s", "Baseline, s", "Times faster, median", "Least"), rows)
    if missed:
        report_miss(f"Less than {LEAD} times faster: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
