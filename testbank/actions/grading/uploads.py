"""Where scans are held while they are read."""

from pathlib import Path

from django.conf import settings


def get_working_folder() -> Path:
    """Return the folder in which the worker keeps a copy of each scan while it reads it."""
    return Path(settings.DATA_DIR) / "scans-being-read"
