"""Reading answer sheets: errors on real and simulated pages, and time and memory on a long file."""

import sys
from collections import Counter
from collections.abc import Sequence

from benchmarks.harness import SHARED, TINY, choose, make_parser, print_table, report_miss
from benchmarks.scans.filling import Hand, cut_real_hands, draw_fill
from benchmarks.scans.real_scans import compare_real_scans
from benchmarks.scans.speed import measure_speed
from benchmarks.scans.trials import CONDITIONS, run_trial

REAL_SCANS = SHARED / "scans" / "open-mcr"
ORDINARY_PAGES, HARD_PAGES = choose(full=(35, 17), tiny=(1, 1))  # under each condition
MOST_FLAGGED = 0.01


def measure_errors(hands: Sequence[Hand], seed: int) -> list[str]:
    """Print the errors under each condition, and return the targets missed."""
    results: dict[str, Counter[str]] = {}
    ordinary: Counter[str] = Counter()
    for index, condition in enumerate(CONDITIONS[:: choose(full=1, tiny=8)]):
        pages = range(ORDINARY_PAGES if condition.is_ordinary else HARD_PAGES)
        counts = sum((run_trial(condition, hands, (seed, index, page)) for page in pages), Counter[str]())
        results[condition.name] = counts
        ordinary += counts if condition.is_ordinary else Counter()
    total = sum(results.values(), Counter[str]())
    results |= {"All the ordinary ones": ordinary, "All": total}
    if not TINY:
        results["open-mcr's own scans"] = compare_real_scans(REAL_SCANS)
    names = ("pages", "refused", "rows", "flagged", "wrong")
    print_table(
        ("Condition", "Pages", "Refused", "Rows read", "Flagged", "Wrong and not flagged"),
        [(title, *(f"{counts[name]:,}" for name in names)) for title, counts in results.items()],
    )
    missed = {
        "no wrong row without a flag": any(counts["wrong"] for counts in results.values()),
        "no ordinary page refused": ordinary["refused"] > 0,
        "at most 1% of ordinary rows flagged": ordinary["flagged"] > MOST_FLAGGED * ordinary["rows"],
    }
    return [target for target, is_missed in missed.items() if is_missed]


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--seed", type=int, default=1000, help="of the simulated pages")
    parser.add_argument("--only", choices=("errors", "speed"))
    options = parser.parse_args()
    missed = []
    if options.only != "speed":
        if not (TINY or REAL_SCANS.is_dir()):
            sys.exit(f"{REAL_SCANS} is absent. Name the reference data in REFERENCE_DATA_DIR, or use --tiny.")
        missed += measure_errors([draw_fill] if TINY else cut_real_hands(REAL_SCANS), options.seed)
    if options.only != "errors":
        missed += measure_speed()
    if missed:
        report_miss(f"Missed: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
