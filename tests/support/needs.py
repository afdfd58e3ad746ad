"""Skipping a test whose program or font is not installed."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def require(present, reason):
    """Skip the test, with this reason, unless `present`. In CI, which installs them all, fail it."""
    if present:
        return
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI may not skip")
    pytest.skip(reason)
