"""Runs Typst in a process of its own, which gives its memory back and can be stopped."""

import io
import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from testbank.printing.fonts import needs_system_fonts

SECONDS = 30.0
SECONDS_PER_QUESTION = 0.2
PIXELS_PER_INCH = 110
# glibc then takes memory in large steps, which saves Typst thousands of system calls.
_ALLOCATOR = {"MALLOC_TOP_PAD_": str(32 << 20), "MALLOC_ARENA_MAX": "1"}
_PROGRAM = """
import sys
packages, folder, template, fonts, kind, ppi = sys.argv[1:]
sys.path.append(packages)
import typst
compiler = typst.Compiler(f"{folder}/{template}", root=folder, ignore_system_fonts=fonts != "system")
try:
    if kind == "query":
        made = compiler.query("<report>", field="value", one=True).encode()
    else:
        made = compiler.compile(format=kind, ppi=float(ppi))
except typst.TypstError as error:
    sys.stdout.buffer.write(str(error).encode())
    sys.exit(1)
for part in made if isinstance(made, list) else [made]:
    sys.stdout.buffer.write(b"%d\\n%b" % (len(part), part))
"""


class TypstFailed(Exception):
    """Typst refused the document, or took too long."""


def compile_pdf(folder: Path, template: Path, data: dict[str, Any]) -> bytes:
    """Typeset `data` with a template, and return the PDF. Raise `TypstFailed` if that fails.

    The template and the .typ files beside it are copied into `folder`, and Typst can read nothing outside it.
    """
    return _compile(folder, template, data, "pdf")[0]


def query_metadata(folder: Path, template: Path, data: dict[str, Any]) -> Any:
    """Do as `compile_pdf` does, but return the value of the template's `metadata` labelled <report>."""
    return json.loads(_compile(folder, template, data, "query")[0])


def compile_pages(folder: Path, template: Path, data: dict[str, Any]) -> list[bytes]:
    """Do as `compile_pdf` does, but return a PNG image of each page."""
    return _compile(folder, template, data, "png")


def _compile(folder: Path, template: Path, data: dict[str, Any], kind: str) -> list[bytes]:
    text = json.dumps(data, ensure_ascii=False)
    (folder / "data.json").write_text(text, encoding="utf-8")
    for source in template.parent.glob("*.typ"):
        shutil.copyfile(source, folder / source.name)
    fonts = "system" if needs_system_fonts(text) else "built-in"
    arguments = [_find_packages_folder(), str(folder), template.name, fonts, kind, str(PIXELS_PER_INCH)]
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-S", "-c", _PROGRAM, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env={**os.environ, **_ALLOCATOR},
            timeout=SECONDS + SECONDS_PER_QUESTION * len(data.get("questions", ())),
        )
    except subprocess.TimeoutExpired:
        raise TypstFailed("typesetting took too long") from None
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise TypstFailed(done.stdout.decode(errors="replace") or last_words or "the typesetter stopped")
    output, parts = io.BytesIO(done.stdout), []
    while size := output.readline():
        parts.append(output.read(int(size)))
    return parts


def _find_packages_folder() -> str:
    """Find the folder that holds Typst, so that the new process need not search the installed packages."""
    package = find_spec("typst")
    if not (package and package.origin):
        raise TypstFailed("the typst package is not installed")
    return str(Path(package.origin).parents[1])
