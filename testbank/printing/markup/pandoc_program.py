"""Finds a pandoc that can typeset on this computer, and starts it on a Lua script."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from testbank.errors import Invalid

SCRIPTS = Path(__file__).with_name("lua")
OLDEST_VERSION = (3, 9)  # that of the bundled pandoc, for which the scripts are written
SECONDS_FOR_TRIAL = 60  # a first start may wait for Rosetta or a virus scanner

_TRIAL_REQUEST = b'[{"text": "$x^2$", "is_phrase": false}]\n'


@cache
def find_program() -> Path:
    """Return the bundled pandoc or, if that cannot typeset a formula, a recent one on the PATH that can.

    With neither, raise `Invalid`, which says how to fix it.
    """
    bundled = _locate_bundled()
    if not (fault := _try_formula(bundled)):
        return bundled
    if found := shutil.which("pandoc"):
        other = Path(found).absolute()
        if not (other_fault := _check_version(other) or _try_formula(other)):
            return other
        raise Invalid(_explain_fix(f"Its own pandoc {fault}, and the one on the PATH {other_fault}."))
    raise Invalid(_explain_fix(f"Its own pandoc {fault}, and there is none on the PATH."))


def confirm_working() -> None:
    """Raise `Invalid` if the pandoc in use can no longer typeset, so that no question takes the blame."""
    if fault := _try_formula(find_program()):
        find_program.cache_clear()
        raise Invalid(_explain_fix(f"The pandoc that it was using {fault}."))


def start_script(program: Path, script: Path, scratch: str) -> subprocess.Popen[bytes]:
    """Start pandoc on a script. `scratch` takes the temporary file that a killed pandoc leaves behind."""
    heap = ["-M512m", "-H1m", "-A2m", "-O32m"]  # capped, and small at first, which starts sooner
    return subprocess.Popen(
        [str(program), "+RTS", *heap, "-RTS", "lua", script.name],
        cwd=script.parent,  # on Windows, Lua cannot open a path with a letter such as é
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | dict.fromkeys(("TMPDIR", "TMP"), scratch),
    )


def _locate_bundled() -> Path:
    name = "pandoc.exe" if os.name == "nt" else "pandoc"
    return Path(str(distribution("pypandoc-binary").locate_file(f"pypandoc/files/{name}"))).absolute()


def _try_formula(program: Path) -> str:
    """Typeset one formula. Return what went wrong, to follow the program's name, or "" if nothing did."""
    with tempfile.TemporaryDirectory(prefix="testbank-") as scratch:
        try:
            process = start_script(program, SCRIPTS / "markdown_to_html.lua", scratch)
        except OSError as error:
            return f"cannot be started ({error.strerror})"
        with process:
            try:
                answer, _ = process.communicate(_TRIAL_REQUEST, SECONDS_FOR_TRIAL)
            except subprocess.TimeoutExpired:
                return f"gave no answer in {SECONDS_FOR_TRIAL} seconds"
            finally:
                process.kill()
    return "" if b"<msup>" in answer else "failed on a simple formula"


def _check_version(program: Path) -> str:
    """Return what is wrong with a pandoc's version, or "" if nothing is."""
    try:
        done = subprocess.run([program, "--version"], capture_output=True, timeout=SECONDS_FOR_TRIAL)
    except (OSError, subprocess.TimeoutExpired):
        return "cannot be started"
    if not (found := re.search(rb"(\d+)\.(\d+)", done.stdout)):
        return "does not give its version"
    return "" if (int(found[1]), int(found[2])) >= OLDEST_VERSION else f"is too old ({found[0].decode()})"


def _explain_fix(cause: str) -> str:
    install = "Install pandoc {}.{} or newer on the PATH".format(*OLDEST_VERSION)
    if sys.platform == "darwin":
        fix = (
            f'{install} ("brew install pandoc") or, on Apple silicon, '
            'install Rosetta ("softwareupdate --install-rosetta")'
        )
    else:
        fix = f"{install}, or reinstall Testbank and check that no security program blocks its pandoc"
    return f"Testbank cannot typeset questions. {cause} {fix}. Then start Testbank again."
