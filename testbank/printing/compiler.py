"""Runs Typst in a process of its own, which gives its memory back and can be stopped."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from testbank.printing.fonts import needs_system_fonts

TEMPLATES = Path(__file__).with_name("typst")
SECONDS = 30.0
SECONDS_PER_QUESTION = 0.2
_PROGRAM = """
import sys, typst
folder, template, fonts = sys.argv[1:]
try:
    pdf = typst.compile(f"{folder}/{template}", root=folder, ignore_system_fonts=fonts != "system")
except typst.TypstError as error:
    sys.exit(str(error))
sys.stdout.buffer.write(pdf)
"""


class CannotSet(Exception):
    """Typst refused the document, or took too long."""


def compile_pdf(folder: Path, template: str, data: dict[str, Any]) -> bytes:
    """Set `data` with a template. Typst can read nothing outside `folder`."""
    text = json.dumps(data, ensure_ascii=False)
    (folder / "data.json").write_text(text, encoding="utf-8")
    for source in TEMPLATES.glob("*.typ"):
        shutil.copyfile(source, folder / source.name)
    fonts = "system" if needs_system_fonts(text) else "built-in"
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", _PROGRAM, str(folder), template, fonts],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=SECONDS + SECONDS_PER_QUESTION * len(data["questions"]),
        )
    except subprocess.TimeoutExpired:
        raise CannotSet("typesetting took too long") from None
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().splitlines()
        raise CannotSet(reason[-1] if reason else "the typesetter stopped")
    return done.stdout
