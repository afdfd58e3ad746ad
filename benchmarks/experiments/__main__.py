"""Redo the experiments of Wang et al. Exits with 1 if DPGA-AS does not beat each rival in the same time."""

import time
from pathlib import Path

from benchmarks.cases import load_cases
from benchmarks.experiments import comparison, scaling, search_settings
from benchmarks.experiments.trials import Lab
from benchmarks.harness import ROOT, SHARED, choose, make_parser, report_miss, scratch_django

PARTS = {
    "quality": comparison.compare_quality,
    "time": comparison.compare_time,
    "same-time": comparison.compare_in_same_time,
    "size": scaling.compare_by_size,
    "sweeps": search_settings.sweep_settings,
    "additions": search_settings.compare_additions,
}


def main() -> None:
    parser = make_parser(__doc__)
    parser.prog = "python -m benchmarks.experiments"
    parser.add_argument("parts", nargs="*", metavar="part", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--data", type=Path, default=SHARED, help="the folder that holds banks/ and cases/")
    parser.add_argument("--plots", type=Path, help="the folder to write the plots to")
    arguments = parser.parse_args()
    for part in arguments.parts:
        if part not in PARTS:
            parser.error(f"there is no part {part!r}; the parts are {', '.join(PARTS)}")
    if arguments.parts != ["size"]:
        load_cases(arguments.data)  # exits at once if there are none
    with scratch_django(tables=False) as scratch:
        lab = Lab(arguments.data, arguments.plots or choose(full=ROOT / "docs" / "images", tiny=scratch))
        for part in arguments.parts or PARTS:
            print(f"\n## {part}\n", flush=True)
            PARTS[part](lab)
    print(f"\n{time.process_time():.0f} s of processor time.")
    if lab.misses:
        report_miss("\n".join(f"Missed: {miss}" for miss in lab.misses))


if __name__ == "__main__":
    main()
