"""Finding near-duplicates among 50,000 questions against 5,000, and how many planted copies are found."""

import random
import re
import time
from collections.abc import Callable

from benchmarks.harness import (
    choose,
    parse_bank_folders,
    print_table,
    report_miss,
)
from benchmarks.meters import read_peak_megabytes
from testbank.duplicates.near import find_near_pairs, join_question_text
from testbank.formats.bank_files.reader import read_folder

TARGET_RATIO, TARGET_MB = 12, 1000
SIZES = choose(full=(5000, 50_000), tiny=(100, 1000))
ROUNDS = choose(full=2, tiny=1)


def retype(text: str, rng: random.Random) -> str:
    """Return the text with other spacing and markup, and one word lost."""
    words = list(re.finditer(r"(?<= )[a-z]{3,}(?= )", text))
    if words:
        lost = rng.choice(words)
        text = text[: lost.start()] + text[lost.end() :]
    return re.sub(r"\^\{(\w)\}", r"^\1", text).replace(r"\frac", r"\dfrac").replace("=", " = ").rstrip(".")


def main() -> None:
    real = [
        join_question_text(entry.content)
        for folder in parse_bank_folders(__doc__, "calculus", "elementary-algebra")
        for entry in read_folder(folder)[1]
    ]
    rng = random.Random(0)
    words = sorted({word for text in real for word in re.findall(r"[a-z]{4,}", text)})
    kinds: dict[str, Callable[[], str]] = {
        "Real, other numbers": lambda: re.sub(r"\d+", lambda _: str(rng.randrange(99)), rng.choice(real)),
        "Prose": lambda: " ".join(rng.choices(words, k=25)),
        "One template": lambda: "Explain in your own words how {} bears on {}.".format(*rng.sample(words, 2)),
    }
    rows, ratios = [], []
    for kind, make in kinds.items():
        texts = [make() for _ in range(SIZES[1])]
        seconds = dict.fromkeys(SIZES, float("inf"))
        for size in SIZES * ROUNDS:
            start = time.process_time()
            pairs = len(find_near_pairs(texts[:size]))
            seconds[size] = min(seconds[size], time.process_time() - start)
        ratios.append(seconds[SIZES[1]] / seconds[SIZES[0]])
        rows.append((kind, *(f"{each:.1f} s" for each in seconds.values()), f"{ratios[-1]:.1f}", pairs))
    print_table(("Texts", *(f"{size:,}" for size in SIZES), "Ratio", f"Pairs in {SIZES[1]:,}"), rows)
    planted = find_near_pairs(real + [retype(text, rng) for text in real], len(real))
    found = sum(j - i == len(real) for i, j, _ in planted) / len(real)
    peak = read_peak_megabytes()
    print(f"\nRetyped copies found: {found:.1%}. Peak memory: {peak:.0f} MB.")
    if max(ratios) > TARGET_RATIO or peak >= TARGET_MB:
        report_miss(f"The target is a ratio of at most {TARGET_RATIO}, under {TARGET_MB} MB.")


if __name__ == "__main__":
    main()
