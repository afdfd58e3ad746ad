"""The methods side by side: quality (the paper's tables 4 and 5), time (table 6), quality in equal time."""

from statistics import mean

from assembly.blueprint import OBJECTIVES, Search
from assembly.solvers import SOLVERS
from benchmarks.experiments.plots import COLOURS, GREY, panels
from benchmarks.experiments.trials import ALL_CASES, BANKS, CASES, Lab, Trial, mean_gap, mean_seconds
from benchmarks.harness import print_table

METHODS = ("random", "ga", "aco", "pso", "ga-as", "dpga-as", "lp")
RIVALS = ("ga", "aco", "pso", "random")
_SEEDS = 3
_SAME_TIME_SEEDS = 10
_UNTIL_THE_DEADLINE = Search(epochs=100_000)
_TIE = 0.001  # per cent


def _at_defaults(lab: Lab, method: str, case: str) -> list[Trial]:
    if (method, case) not in lab.at_defaults:
        seeds = range(1 if method == "lp" else _SEEDS)
        lab.at_defaults[method, case] = [lab.trial(SOLVERS[method][1], case, seed) for seed in seeds]
    return lab.at_defaults[method, case]


def quality(lab: Lab) -> None:
    def cell(method: str, case: str) -> str:
        scores = [trial.scores for trial in _at_defaults(lab, method, case) if trial.scores]
        parts = " ".join(f"{mean(each[name] for each in scores):.2f}" for name in OBJECTIVES)
        return f"**{mean(each['fitness'] for each in scores):.3f}** {parts}"

    for bank, label in BANKS.items():
        print_table(
            [label, "Balanced", "Quiz", "Focused quiz", "Final"],
            [[f"`{method}`", *(cell(method, case) for case in CASES[bank])] for method in METHODS],
        )
        print()


def timing(lab: Lab) -> None:
    def cell(method: str, bank: str) -> str:
        seconds = [mean_seconds(_at_defaults(lab, method, case)) for case in CASES[bank]]
        return " / ".join(f"{each:.2f}" for each in seconds)

    print_table(
        ["Seconds", *BANKS.values()],
        [[f"`{method}`", *(cell(method, bank) for bank in BANKS)] for method in METHODS],
    )


def same_time(lab: Lab) -> None:
    """Each rival runs for as long as DPGA-AS took on the same case and seed."""
    methods = ("dpga-as", *RIVALS)
    trials: dict[str, dict[str, list[Trial]]] = {m: {case: [] for case in ALL_CASES} for m in methods}
    for case in ALL_CASES:
        for seed in range(_SAME_TIME_SEEDS):
            ours = lab.trial(SOLVERS["dpga-as"][1], case, seed)
            trials["dpga-as"][case].append(ours)
            for rival in RIVALS:
                trial = lab.trial(SOLVERS[rival][1], case, seed, _UNTIL_THE_DEADLINE, ours.seconds)
                trials[rival][case].append(trial)

    def pooled(method: str, cases: list[str] = ALL_CASES) -> list[Trial]:
        return [trial for case in cases for trial in trials[method][case]]

    def record(rival: str) -> str:
        leads = [mean_gap(trials[rival][case]) - mean_gap(trials["dpga-as"][case]) for case in ALL_CASES]
        won, lost = sum(lead > _TIE for lead in leads), sum(lead < -_TIE for lead in leads)
        return f"{won} / {len(leads) - won - lost} / {lost}"

    print_table(
        ["Gap, %", *BANKS.values(), "Mean", "Worst", "Seconds", "Cases `dpga-as` wins / ties / loses"],
        [
            [
                f"`{method}`",
                *(f"{mean_gap(pooled(method, cases)):.3f}" for cases in CASES.values()),
                f"{mean_gap(pooled(method)):.3f}",
                f"{max(trial.gap for trial in pooled(method)):.2f}",
                f"{mean_seconds(pooled(method)):.3f}",
                record(method) if method in RIVALS else "",
            ]
            for method in methods
        ],
    )
    for rival in RIVALS:
        if mean_gap(pooled("dpga-as")) >= mean_gap(pooled(rival)):
            lab.misses.append(f"dpga-as is no better than {rival} in the same time.")

    with panels(lab.plots / "same-time.svg", len(BANKS), height=2.8) as row:
        for axes, (bank, label) in zip(row, BANKS.items(), strict=True):
            gaps = [mean_gap(pooled(method, CASES[bank])) for method in methods]
            bars = axes.bar(methods, gaps, color=[COLOURS.get(method, GREY) for method in methods])
            axes.bar_label(bars, fmt="%.2f", padding=2)
            axes.set_title(f"{label} questions")
            axes.tick_params(axis="x", labelsize=7.5)
        row[0].set_ylabel("Mean gap to the optimum, %")
        row[0].margins(y=0.12)
