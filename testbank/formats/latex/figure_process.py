"""A script that draws the first page of the PDF on standard input, and writes it as a PNG.

It is a process of its own because PDFium is not safe in threads, and a bad file can crash or stall it.
"""

import sys
from contextlib import suppress

import pypdfium2

_DOTS_A_POINT = 200 / 72
_LONGEST_SIDE = 2000
_MEMORY_BYTES = 2**30


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
    page = pypdfium2.PdfDocument(sys.stdin.buffer.read())[0]
    scale = min(_DOTS_A_POINT, _LONGEST_SIDE / max(*page.get_size(), 1))
    page.render(scale=scale).to_pil().save(sys.stdout.buffer, "PNG", dpi=(72 * scale, 72 * scale))


if __name__ == "__main__":
    main()
