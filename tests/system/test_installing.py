"""The installed product, away from the checkout. Only its dependencies are borrowed, to keep this quick."""

import io
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.support.needs import ROOT, require
from tests.support.servers import serve

PACKAGES = ("assembly", "frontend", "testbank")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def as_wheel(source):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)  # by way of the source archive
    return next(source.glob("dist/*.whl"))


def as_git_url(source):
    require(shutil.which("git"), "git is not installed")
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false")
    run("git", *author, "commit", "-m", "Copy", cwd=source)
    return f"git+{source.as_uri()}"


def files_in(top):
    paths = (path for package in PACKAGES for path in (top / package).rglob("[!.]*"))
    return {path.relative_to(top) for path in paths if path.is_file() and path.suffix != ".pyc"}


@pytest.mark.parametrize("packaged", [as_wheel, as_git_url])
def test_an_installed_testbank_prints_the_demo(tmp_path, packaged):
    source, home = tmp_path / "source", tmp_path / "venv"
    for package in (*PACKAGES, "docs"):
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    manual = (path.relative_to(source / "docs") for path in (source / "docs").rglob("*.*"))
    expected = files_in(source) | {"frontend/manual" / path for path in manual}
    venv.create(home, symlinks=True)
    python, [installed] = home / "bin/python", home.glob("lib/*/site-packages")
    (installed / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = ("--no-deps", "--no-build-isolation", "--no-index")
    run(python, "-m", "pip", "install", *offline, packaged(source), cwd=tmp_path)
    shutil.rmtree(source)
    assert files_in(installed) == expected

    with serve(tmp_path, program=[home / "bin/testbank"], from_nothing=True) as site:
        paper = site.assemble("DEMO", {"length": 6, "difficulty": 0.5}, title="Installed quiz")
        pdf = PdfReader(io.BytesIO(site.fetch(f"/api/v1/papers/{paper['id']}/paper.pdf")))
        assert "Installed quiz" in pdf.pages[0].extract_text()
        assert b"Print shuffled versions" in site.fetch("/help/user/printing/")
    where = f"for name in {PACKAGES}: print(__import__(name).__file__)"
    origins = site.manage("shell", "-v", 0, "-c", where).stdout.splitlines()
    assert {Path(origin).parent.parent for origin in origins} == {installed}
