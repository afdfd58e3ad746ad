"""Redo the experiments of Wang et al. Exits with 1 if DPGA-AS does not beat each rival in the same time."""

import sys
import time
from argparse import ArgumentParser
from pathlib import Path

from benchmarks.experiments import comparison, scaling, search_settings
from benchmarks.experiments.trials import Lab
from benchmarks.harness import SHARED, scratch_django

PARTS = {
    "quality": comparison.quality,
    "time": comparison.timing,
    "same-time": comparison.same_time,
    "size": scaling.by_size,
    "sweeps": search_settings.sweeps,
    "additions": search_settings.additions,
}


def main() -> int:
    parser = ArgumentParser(prog="python -m benchmarks.experiments", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="part", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--data", type=Path, default=SHARED, help="the folder that holds banks/ and cases/")
    images = Path(__file__).resolve().parents[2] / "docs" / "images"
    parser.add_argument("--plots", type=Path, default=images, help="the folder to write the plots to")
    arguments = parser.parse_args()
    for part in arguments.parts:
        if part not in PARTS:
            parser.error(f"there is no part {part!r}; the parts are {', '.join(PARTS)}")
    if not (arguments.data / "cases" / "expected.json").is_file() and arguments.parts != ["size"]:
        parser.error(f"{arguments.data} holds no cases/expected.json; name another folder with --data")
    lab = Lab(arguments.data, arguments.plots)
    with scratch_django():
        for part in arguments.parts or PARTS:
            print(f"\n## {part}\n", flush=True)
            PARTS[part](lab)
    print(f"\n{time.process_time():.0f} s of processor time.")
    for miss in lab.misses:
        print(f"Missed: {miss}", file=sys.stderr)
    return int(bool(lab.misses))


if __name__ == "__main__":
    sys.exit(main())
