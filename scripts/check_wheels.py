"""Check that every pin has a wheel for each system and Python that the README claims.

Run `python -m scripts.check_wheels` when pins change. It asks pip, with pip's own settings, for each
package's list of files and downloads none. So it cannot tell whether a wheel works, or needs a package that
is not pinned.
"""

import argparse
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.tags import Tag, compatible_tags, cpython_tags, mac_platforms
from packaging.utils import canonicalize_name, parse_wheel_filename
from packaging.version import Version

PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
OLDEST_MACOS = 13
OLDEST_GLIBC = 28  # 2.28


class System(NamedTuple):
    """A system as environment markers see it, and the platform tags of the wheels that it can install."""

    sys_platform: str
    platform_system: str
    platform_machine: str
    platforms: list[str]


class Wheel(NamedTuple):
    version: Version
    tags: frozenset[Tag]
    pythons: SpecifierSet


def describe_linux(machine: str) -> System:
    names = ["1", "2010", "2014", *(f"_2_{minor}" for minor in range(5, OLDEST_GLIBC + 1))]
    return System("linux", "Linux", machine, [f"manylinux{name}_{machine}" for name in names])


def describe_mac(machine: str) -> System:
    return System("darwin", "Darwin", machine, list(mac_platforms((OLDEST_MACOS, 0), machine)))


SYSTEMS = {
    "Linux x86-64": describe_linux("x86_64"),
    "Linux ARM": describe_linux("aarch64"),
    "macOS Intel": describe_mac("x86_64"),
    "macOS Apple silicon": describe_mac("arm64"),
    "Windows x86-64": System("win32", "Windows", "AMD64", ["win_amd64"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(__file__).parents[1] / "requirements.txt"
    parser.add_argument("file", nargs="?", type=Path, default=default, help="default: requirements.txt")
    pins = read_pins(parser.parse_args().file)
    if gaps := [gap for pin in pins for gap in find_gaps(pin)]:
        sys.exit("\n".join(gaps))
    print(f"All {len(pins)} pins have wheels for Python {', '.join(PYTHONS)} on {', '.join(SYSTEMS)}.")


def read_pins(file: Path) -> list[Requirement]:
    lines = (line.partition("#")[0].strip() for line in file.read_text(encoding="utf-8").splitlines())
    return [Requirement(line) for line in lines if line]


def find_gaps(pin: Requirement) -> Iterator[str]:
    """Yield a line for each system on which the pin applies but lacks a wheel."""
    for name, system in SYSTEMS.items():
        lacking = [
            python
            for python in PYTHONS
            if is_needed(pin, system, python) and not has_wheel(pin, system, python)
        ]
        if lacking:
            yield f"{pin.name}{pin.specifier} has no wheel for {name} with Python {', '.join(lacking)}."


def is_needed(pin: Requirement, system: System, python: str) -> bool:
    """Tell whether the pin's marker selects this system, with an early or a late release of this Python."""
    environment = {
        "os_name": "nt" if system.sys_platform == "win32" else "posix",
        "sys_platform": system.sys_platform,
        "platform_system": system.platform_system,
        "platform_machine": system.platform_machine,
        "python_version": python,
    }
    return pin.marker is None or any(
        pin.marker.evaluate(environment | {"python_full_version": f"{python}.{patch}"}) for patch in (0, 99)
    )


def has_wheel(pin: Requirement, system: System, python: str) -> bool:
    version, abi = Version(python).release, f"cp{python.replace('.', '')}"
    tags = {*cpython_tags(version, [abi], system.platforms), *compatible_tags(version, abi, system.platforms)}
    return any(
        wheel.version in pin.specifier and f"{python}.99" in wheel.pythons and wheel.tags & tags
        for wheel in list_wheels(canonicalize_name(pin.name))
    )


@cache
def list_wheels(package: str) -> list[Wheel]:
    """Return a package's wheels for all systems, less those withdrawn. Only pip's fullest log names them."""
    command = [sys.executable, "-m", "pip", "index", "versions", "-vv", "--disable-pip-version-check"]
    done = subprocess.run([*command, package], capture_output=True, text=True, errors="replace")
    wheels = []
    for line in done.stdout.splitlines():
        file = re.search(r"/([^/\s]+\.whl)\b", line)
        if not file or "yanked for reason" in line:
            continue
        pythons = re.search(r"\(requires-python:([^)]*)\)", line)
        try:
            name, version, _, tags = parse_wheel_filename(unquote(file[1]))
            wheel = Wheel(version, tags, SpecifierSet(pythons[1] if pythons else ""))
        except ValueError:  # some old releases are misnamed
            continue
        if name == package:
            wheels.append(wheel)
    if not wheels:
        sys.exit(f"pip found no wheel of {package} at all.\n{done.stderr}".strip())
    return wheels


if __name__ == "__main__":
    main()
