"""The scripts and the pinned requirements."""

import os
import shutil
import subprocess
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.needs import ROOT


@pytest.fixture
def project(tmp_path):
    """The real scripts around a manage.py that prints its arguments, with nothing to download."""
    top = tmp_path / "my project"
    shutil.copytree(ROOT / "scripts", top / "scripts")
    (top / "manage.py").write_text("import sys; print(sys.argv[1:])")
    (top / "requirements.txt").write_text("pip\n")
    return top


def start(project, *arguments, **options):
    command = [project / "scripts/start", *arguments]
    return subprocess.run(command, cwd=project.parent, capture_output=True, text=True, **options)


def test_start_installs_only_when_the_requirements_change(project):
    first = start(project, "--host", "two words")
    assert first.stdout == "['serve', '--host', 'two words']\n"
    assert "Installing requirements.txt" in first.stderr
    assert start(project).stderr == ""

    (project / "requirements.txt").write_text("not a requirement\n")
    for _ in range(2):
        failed = start(project)
        assert (failed.returncode, failed.stdout) == (1, "")
        assert "Installing requirements.txt failed" in failed.stderr


def test_start_says_when_python_is_too_old(project, tmp_path):
    programs = tmp_path / "bin"
    programs.mkdir()
    (programs / "dirname").symlink_to(shutil.which("dirname"))
    (programs / "python3").write_text('#!/bin/sh\n[ "$1" = --version ] && echo Python 3.9.2\n')
    (programs / "python3").chmod(0o755)
    done = start(project, env=os.environ | {"PATH": str(programs)})
    assert (done.returncode, done.stderr) == (
        1,
        "Testbank needs Python 3.11 or newer, and found Python 3.9.2.\n",
    )


def pins(*names):
    lines = (line for name in names for line in (ROOT / name).read_text().splitlines())
    pinned = (Requirement(line) for line in lines if not line.startswith("#"))
    return {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pinned}


def test_every_declared_dependency_is_pinned_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for declared, pinned in (
        (project["dependencies"], pins("requirements.txt")),
        (project["optional-dependencies"]["dev"], pins("requirements.txt", "requirements-dev.txt")),
    ):
        for requirement in map(Requirement, declared):
            assert pinned[canonicalize_name(requirement.name)] in requirement.specifier, requirement
