"""How the time and memory of reading an old exam grow with its length, in each kind of document."""

import resource
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pypandoc
import typst

from benchmarks.harness import choose, make_parser, print_table, report_miss
from benchmarks.meters import read_peak_megabytes, time_call
from testbank.formats.detect import read_file

SIZES = choose(full=(200, 2000), tiny=(3, 30))  # questions; a page holds about eight
KINDS = ("txt", "docx", "odt", "rtf", "tex", "pdf")
RUNS = choose(full=3, tiny=1)
TARGET_RATIO = 12
TARGET_MB = 500


def write_exam(questions: int, kind: str, path: Path) -> None:
    """Write an exam of numbered questions, each with four choices and a stated answer."""
    blocks = [
        [
            f"A tank holds {n + 10} litres, and loses 2 each hour. How much is left after 3 hours?",
            *(f"{n + 4 + extra} litres" for extra in range(4)),
        ]
        for n in range(questions)
    ]
    text = "".join(
        f"{number}. {stem}\n\n"
        + "".join(f"    {letter})  {choice}\n" for letter, choice in zip("abcd", choices, strict=True))
        + "\n    Answer: A\n\n"
        for number, (stem, *choices) in enumerate(blocks, 1)
    )
    if kind == "txt":
        path.write_text(text)
        return
    width = len(str(questions)) + 2  # Markdown nests a list only under an indent as wide as its number
    markdown = text.replace("\n    ", "\n" + " " * max(width, 4))
    if kind == "pdf":
        source = pypandoc.convert_text(markdown, "typst", "markdown")
        path.write_bytes(typst.compile(source.encode()))
    else:
        target = "latex" if kind == "tex" else kind
        pypandoc.convert_text(markdown, target, "markdown", extra_args=["--standalone"], outputfile=path)


def measure_reading(paths: list[Path]) -> tuple[list[float], float]:
    """Return the least processor seconds to read each file, and the peak MB with the largest subprocess."""
    seconds = []
    for size, path in zip(SIZES, paths, strict=True):

        def read(size: int = size, path: Path = path) -> None:
            if (found := len(read_file(path.read_bytes(), path.name).entries)) != size:
                sys.exit(f"{path.name} gave {found} questions of {size}.")

        seconds.append(min(time_call(read).processor for _ in range(RUNS)))
    return seconds, read_peak_megabytes() + read_peak_megabytes(resource.RUSAGE_CHILDREN)


def main() -> None:
    make_parser(__doc__).parse_args()
    rows, missed = [], []
    with tempfile.TemporaryDirectory(prefix="testbank-benchmark-") as folder:
        for kind in KINDS:
            paths = [Path(folder, f"exam-{size}.{kind}") for size in SIZES]
            # A process inherits its parent's peak memory, so Typst must not run in this one.
            with ProcessPoolExecutor(1, get_context("spawn")) as writer:
                list(writer.map(write_exam, SIZES, [kind] * len(SIZES), paths))
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                (short, long), megabytes = fresh.submit(measure_reading, paths).result()
            ratio = long / max(short, 0.01)  # the processor's clock ticks in hundredths
            rows.append(
                (f".{kind}", f"{short:.2f} s", f"{long:.2f} s", f"{ratio:.1f}", f"{megabytes:.0f} MB")
            )
            if ratio > TARGET_RATIO or megabytes >= TARGET_MB:
                missed.append(kind)
    print_table(("File", *(f"{size:,} questions" for size in SIZES), "Ratio", "Peak memory"), rows)
    if missed:
        report_miss(f"Over a ratio of {TARGET_RATIO}, or over {TARGET_MB} MB: {', '.join(missed)}.")


if __name__ == "__main__":
    main()
