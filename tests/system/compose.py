"""docker-compose.yml without Docker: its services' own commands and variables, as processes."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import yaml

from tests.support import servers

FILE = yaml.safe_load((servers.ROOT / "docker-compose.yml").read_text())
SERVICES = FILE["services"]
PROGRAMS = {
    "testbank": servers.MANAGE,
    "gunicorn": (sys.executable, "-m", "gunicorn"),
    "python": (sys.executable,),
}


class MissingVariable(Exception):
    pass


def interpolate(text, variables):
    def value(match):
        if match[0] == "$$":
            return "$"
        if not variables.get(match["name"]) and match["sign"] == "?":
            raise MissingVariable(match["rest"])
        return variables.get(match["name"]) or match["rest"]

    return re.sub(r"\$\$|\$\{(?P<name>\w+):(?P<sign>[-?])(?P<rest>[^}]*)\}", value, text)


class Container:
    """One copy of a service. `addresses` says where on loopback the file's hosts and ports are."""

    def __init__(self, name, folder, dot_env, addresses):
        self.service, self.folder = SERVICES[name], Path(folder)
        self._dot_env = dot_env
        self._addresses = addresses | {"/tmp/": f"{folder}/"}
        variables = {key: self._here(value) for key, value in self.service["environment"].items()}
        image = {"PYTHONPATH": str(servers.ROOT), "HOME": str(folder), "PYTHONUNBUFFERED": "1"}
        self.env = servers.Installation(folder, image | variables).env

    def start(self):
        return servers.Process(self._command(shlex.split(self.service["command"])), self.folder, env=self.env)

    def healthy(self):
        kind, *words = self.service["healthcheck"]["test"]
        command = self._command(["sh", "-c", *words] if kind == "CMD-SHELL" else words)
        return subprocess.run(command, env=self.env, capture_output=True, timeout=60).returncode == 0

    def _command(self, words):
        return [*PROGRAMS.get(words[0], words[:1]), *map(self._here, words[1:])]

    def _here(self, text):
        text = interpolate(text, self._dot_env)
        for theirs, ours in self._addresses.items():
            text = text.replace(theirs, ours)
        return text
