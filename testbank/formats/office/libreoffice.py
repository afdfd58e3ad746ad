"""Has LibreOffice, where it is installed, convert a file that cannot be read directly."""

import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil

from testbank.formats.files.limits import MAX_FILE_MB, MB

MAX_SECONDS = 60
_USUAL_FOLDERS = (
    "/Applications/LibreOffice.app/Contents/MacOS",
    r"C:\Program Files\LibreOffice\program",
    r"C:\Program Files (x86)\LibreOffice\program",
)
_SETTINGS = (
    ("Office.Common/Security/Scripting", "DisableMacrosExecution", "true"),
    ("Office.Common/Security/Scripting", "MacroSecurityLevel", "3"),
    ("Office.Common/Security/Scripting", "DisableActiveContent", "true"),
    ("Office.Common/Security/Scripting", "BlockUntrustedRefererLinks", "true"),
    ("Office.Writer/Content/Update", "Link", "2"),  # never
    ("Office.Writer/Content/Update", "Field", "false"),
)
_KEPT_VARIABLES = ("PATH", "LANG", "LC_ALL", "SYSTEMROOT", "WINDIR")  # and so none of the site's secrets


def find_libreoffice() -> str | None:
    """Return the path of LibreOffice's program, if it is installed."""
    path = os.pathsep.join((os.environ.get("PATH", ""), *filter(os.path.isabs, _USUAL_FOLDERS)))
    return shutil.which("soffice", path=path) or shutil.which("libreoffice", path=path)


def convert_file(data: bytes, input_filter: str, ending: str) -> bytes | None:
    """Return the file converted to the format of `ending`, or None if that fails or takes too long.

    Naming the filter keeps LibreOffice from taking the bytes for some other format.
    """
    if not (program := find_libreoffice()):
        return None
    with tempfile.TemporaryDirectory(prefix="testbank-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        _write_profile(folder / "profile")
        (folder / "file").write_bytes(data)
        command = [program, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
        command += ["--norestore", f"--infilter={input_filter}", "--convert-to", ending, "--outdir", name]
        variables = {key: os.environ[key] for key in _KEPT_VARIABLES if key in os.environ}
        variables |= dict.fromkeys(("HOME", "TMPDIR", "TEMP", "TMP"), name)
        with suppress(OSError):
            _run_for_limited_time([*command, str(folder / "file")], variables)
            result = folder / f"file.{ending}"
            return result.read_bytes() if result.stat().st_size <= MAX_FILE_MB * MB else None
    return None


def _write_profile(folder: Path) -> None:
    items = "".join(
        f'<item oor:path="/org.openoffice.{path}">'
        f'<prop oor:name="{name}"><value>{value}</value></prop></item>'
        for path, name, value in _SETTINGS
    )
    (folder / "user").mkdir(parents=True)
    (folder / "user" / "registrymodifications.xcu").write_text(
        f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>', encoding="utf-8"
    )


def _run_for_limited_time(command: list[str], variables: dict[str, str]) -> None:
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, env=variables, stdin=quiet, stdout=quiet, stderr=quiet) as process:
        try:
            process.wait(MAX_SECONDS)
        except subprocess.TimeoutExpired:
            with suppress(psutil.Error):  # the program is a launcher, whose child does the work
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
            process.kill()
            raise TimeoutError from None
