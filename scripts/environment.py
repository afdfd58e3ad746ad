"""Makes .venv and installs requirements into it, with only the standard library.

Run as a script, it installs the files that its arguments name.
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install_requirements(*names: str) -> None:
    """Install each named file, unless .venv holds a copy to show that it has been done."""
    if not _is_venv_usable():
        _create_venv()
    for name in names:
        wanted, installed = (ROOT / name).read_bytes(), VENV / f"installed-{name}"
        if installed.exists() and installed.read_bytes() == wanted:
            continue
        print(f"Installing {name}...", file=sys.stderr)
        pip = [str(PYTHON), "-m", "pip", "install", "-qq", "--disable-pip-version-check"]
        if subprocess.call([*pip, "-r", str(ROOT / name)], stdout=sys.stderr):
            sys.exit(f"Installing {name} failed, for the reason above. Run this again to retry.")
        installed.write_bytes(wanted)


def _is_venv_usable() -> bool:
    check = "import pip, sys; sys.exit(sys.version_info < (3, 11))"
    try:
        return subprocess.call([str(PYTHON), "-c", check], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def _create_venv() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - any Python may be asked to run this
        sys.exit(f"Testbank needs Python 3.11 or newer, and found Python {sys.version.split()[0]}.")
    print("Creating .venv...", file=sys.stderr)
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit("Python could not create .venv. On Debian or Ubuntu, install python3-venv.")


if __name__ == "__main__":
    install_requirements(*sys.argv[1:])
