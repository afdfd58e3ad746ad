"""Runs a module in a process of its own, for libraries that a bad file can crash or stall."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

_MEMORY_BYTES = 2**30


def run_module(name: str, data: bytes, seconds: float) -> bytes:
    """Return what a module writes when it is run with `data` as its input.

    A crash raises `subprocess.CalledProcessError`, and taking longer raises `subprocess.TimeoutExpired`.
    """
    paths = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH", "")]
    # numpy would reserve memory for a thread on each core, which counts towards the process's limit.
    settings = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", "-m", name]
    return subprocess.run(
        command, input=data, capture_output=True, timeout=seconds, check=True, env=settings
    ).stdout


def limit_own_memory() -> None:
    """Cap this process's memory, on systems that can. A module run by `run_module` calls it first."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
