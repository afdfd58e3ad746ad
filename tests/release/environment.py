"""Describe the environment variables that the manual names, by what reads each."""

import re
import sys
from tempfile import TemporaryDirectory

from tests.release.manual import read_manual
from tests.support.needs import ROOT
from tests.support.servers import Installation

PRINT_WHAT_THE_SETTINGS_READ = """
import os
look_up = type(os.environ).__getitem__
type(os.environ).__getitem__ = lambda environ, name: print(name) or look_up(environ, name)
import testbank.settings
"""


def describe(earlier=()):
    """Return the readers of each variable that is in the manual or is `earlier`."""
    with TemporaryDirectory() as folder:
        python = Installation(folder, {"PYTHONPATH": str(ROOT)}, program=(sys.executable, "-c"))
        readers = {
            "the settings": python.manage(PRINT_WHAT_THE_SETTINGS_READ).stdout.split(),
            "the compose file": re.findall(r"(?<!\$)\$\{(\w+)", (ROOT / "docker-compose.yml").read_text()),
        }
    names = {*earlier, *re.findall(r"\b[A-Z]+(?:_[A-Z]+)+\b", read_manual())}
    found = {name: [reader for reader, read in readers.items() if name in read] for name in sorted(names)}
    return {name: its_readers for name, its_readers in found.items() if its_readers}
