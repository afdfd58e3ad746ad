"""The methods side by side: quality (the paper's tables 4 and 5), time (table 6), quality in equal time."""

from statistics import mean

from assembly.blueprint import OBJECTIVES, Search
from assembly.solvers import SOLVERS
from benchmarks.experiments.plots import COLOURS, GREY, draw_panels
from benchmarks.experiments.trials import ALL_CASES, BANKS, CASES, Lab, Trial, mean_gap, mean_seconds
from benchmarks.harness import (
    choose,
    print_table,
)

METHODS = ("random", "ga", "aco", "pso", "ga-as", "dpga-as", "lp")
RIVALS = ("ga", "aco", "pso", "random")
_SEEDS = choose(full=3, tiny=1)
_SAME_TIME_SEEDS = choose(full=10, tiny=1)
_UNTIL_THE_DEADLINE = Search(epochs=100_000)
_TIE = 0.001  # per cent


def _run_at_defaults(lab: Lab, method: str, case: str) -> list[Trial]:
    """Return a method's trials on a case with its own settings. They are made once, for two tables."""
    if (method, case) not in lab.at_defaults:
        seeds = range(1 if method == "lp" else _SEEDS)
        lab.at_defaults[method, case] = [lab.run_case(SOLVERS[method][1], case, seed) for seed in seeds]
    return lab.at_defaults[method, case]


def compare_quality(lab: Lab) -> None:
    """Print each method's mean fitness and scores on each case."""

    def format_cell(method: str, case: str) -> str:
        scores = [trial.scores for trial in _run_at_defaults(lab, method, case) if trial.scores]
        parts = " ".join(f"{mean(each[name] for each in scores):.2f}" for name in OBJECTIVES)
        return f"**{mean(each['fitness'] for each in scores):.3f}** {parts}"

    for bank, label in BANKS.items():
        print_table(
            [label, "Balanced", "Quiz", "Focused quiz", "Final"],
            [[f"`{method}`", *(format_cell(method, case) for case in CASES[bank])] for method in METHODS],
        )
        print()


def compare_time(lab: Lab) -> None:
    """Print each method's mean seconds on each case."""

    def format_cell(method: str, bank: str) -> str:
        seconds = [mean_seconds(_run_at_defaults(lab, method, case)) for case in CASES[bank]]
        return " / ".join(f"{each:.2f}" for each in seconds)

    print_table(
        ["Seconds", *BANKS.values()],
        [[f"`{method}`", *(format_cell(method, bank) for bank in BANKS)] for method in METHODS],
    )


def compare_in_same_time(lab: Lab) -> None:
    """Print and plot the gaps when each rival runs for as long as DPGA-AS took on that case and seed."""
    methods = ("dpga-as", *RIVALS)
    trials: dict[str, dict[str, list[Trial]]] = {m: {case: [] for case in ALL_CASES} for m in methods}
    for case in ALL_CASES:
        for seed in range(_SAME_TIME_SEEDS):
            ours = lab.run_case(SOLVERS["dpga-as"][1], case, seed)
            trials["dpga-as"][case].append(ours)
            for rival in RIVALS:
                trial = lab.run_case(SOLVERS[rival][1], case, seed, _UNTIL_THE_DEADLINE, ours.seconds)
                trials[rival][case].append(trial)

    def pool_trials(method: str, cases: list[str] = ALL_CASES) -> list[Trial]:
        return [trial for case in cases for trial in trials[method][case]]

    def format_record(rival: str) -> str:
        leads = [mean_gap(trials[rival][case]) - mean_gap(trials["dpga-as"][case]) for case in ALL_CASES]
        won, lost = sum(lead > _TIE for lead in leads), sum(lead < -_TIE for lead in leads)
        return f"{won} / {len(leads) - won - lost} / {lost}"

    print_table(
        ["Gap, %", *BANKS.values(), "Mean", "Worst", "Seconds", "Cases `dpga-as` wins / ties / loses"],
        [
            [
                f"`{method}`",
                *(f"{mean_gap(pool_trials(method, cases)):.3f}" for cases in CASES.values()),
                f"{mean_gap(pool_trials(method)):.3f}",
                f"{max(trial.gap for trial in pool_trials(method)):.2f}",
                f"{mean_seconds(pool_trials(method)):.3f}",
                format_record(method) if method in RIVALS else "",
            ]
            for method in methods
        ],
    )
    for rival in RIVALS:
        if mean_gap(pool_trials("dpga-as")) >= mean_gap(pool_trials(rival)):
            lab.misses.append(f"dpga-as is no better than {rival} in the same time.")

    with draw_panels(lab.plots / "same-time.svg", len(BANKS), height=2.8) as row:
        for axes, (bank, label) in zip(row, BANKS.items(), strict=True):
            gaps = [mean_gap(pool_trials(method, CASES[bank])) for method in methods]
            bars = axes.bar(methods, gaps, color=[COLOURS.get(method, GREY) for method in methods])
            axes.bar_label(bars, fmt="%.2f", padding=2)
            axes.set_title(f"{label} questions")
            axes.tick_params(axis="x", labelsize=7.5)
        row[0].set_ylabel("Mean gap to the optimum, %")
        row[0].margins(y=0.12)
