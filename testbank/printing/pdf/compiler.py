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

TEMPLATES = Path(__file__).with_name("typst")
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
        made = compiler.query("metadata", field="value", one=True).encode()
    else:
        made = compiler.compile(format=kind, ppi=float(ppi))
except typst.TypstError as error:
    sys.stdout.buffer.write(str(error).encode())
    sys.exit(1)
for part in made if isinstance(made, list) else [made]:
    sys.stdout.buffer.write(b"%d\\n%b" % (len(part), part))
"""


class CannotSet(Exception):
    """Typst refused the document, or took too long."""


def compile_pdf(folder: Path, template: str, data: dict[str, Any]) -> bytes:
    """Set `data` with a template. Typst can read nothing outside `folder`."""
    return _compile(folder, template, data, "pdf")[0]


def query(folder: Path, template: str, data: dict[str, Any]) -> Any:
    """The value of the template's one `metadata`."""
    return json.loads(_compile(folder, template, data, "query")[0])


def compile_pages(folder: Path, template: str, data: dict[str, Any]) -> list[bytes]:
    """As `compile_pdf`, but a PNG image of each page."""
    return _compile(folder, template, data, "png")


def _compile(folder: Path, template: str, data: dict[str, Any], kind: str) -> list[bytes]:
    text = json.dumps(data, ensure_ascii=False)
    (folder / "data.json").write_text(text, encoding="utf-8")
    for source in TEMPLATES.glob("*.typ"):
        shutil.copyfile(source, folder / source.name)
    fonts = "system" if needs_system_fonts(text) else "built-in"
    arguments = [_packages(), str(folder), template, fonts, kind, str(PIXELS_PER_INCH)]
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-S", "-c", _PROGRAM, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env={**os.environ, **_ALLOCATOR},
            timeout=SECONDS + SECONDS_PER_QUESTION * len(data.get("questions", ())),
        )
    except subprocess.TimeoutExpired:
        raise CannotSet("typesetting took too long") from None
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise CannotSet(done.stdout.decode(errors="replace") or last_words or "the typesetter stopped")
    output, parts = io.BytesIO(done.stdout), []
    while size := output.readline():
        parts.append(output.read(int(size)))
    return parts


def _packages() -> str:
    """The folder that holds Typst. Told this, Python starts without searching its installed packages."""
    package = find_spec("typst")
    if not (package and package.origin):
        raise CannotSet("the typst package is not installed")
    return str(Path(package.origin).parents[1])
