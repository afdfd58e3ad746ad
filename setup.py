"""Puts the manual into the wheel, as frontend/manual. The rest of the build is in pyproject.toml."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithManual(build_py):
    def run(self) -> None:
        super().run()
        manual = Path(self.build_lib, "frontend", "manual")
        shutil.rmtree(manual, ignore_errors=True)  # an earlier build may have left pages that are gone
        shutil.copytree("docs", manual)


setup(cmdclass={"build_py": BuildWithManual})
