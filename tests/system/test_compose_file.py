"""What can be said of the compose file and the Dockerfile without an engine."""

import json
import re
import shlex
import subprocess
import sys

import pytest

from tests.support.needs import ROOT
from tests.system.compose import FILE, SERVICES, MissingVariable, interpolate

DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_it_follows_the_compose_specification():
    command = ["-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", "docker-compose.yml"]
    done = subprocess.run([sys.executable, *command], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_service_is_watched_and_keeps_its_data_in_a_named_volume():
    for name, service in SERVICES.items():
        assert name == "migrate" or (service["healthcheck"] and service["restart"] == "unless-stopped")
        assert set(service.get("depends_on", ())) <= set(SERVICES)
        assert {volume.partition(":")[0] for volume in service.get("volumes", ())} <= set(FILE["volumes"])
        assert "container_name" not in service  # it would forbid --scale
    assert {name: s["ports"] for name, s in SERVICES.items() if "ports" in s} == {
        "web": ["127.0.0.1:8000:8000"]
    }


@pytest.mark.parametrize(
    ("service", "name"),
    [("web", "TESTBANK_SECRET_KEY"), ("web", "PGPASSWORD"), ("postgres", "POSTGRES_PASSWORD")],
)
def test_no_secret_has_a_default(service, name):
    with pytest.raises(MissingVariable, match=r"in \.env"):
        interpolate(SERVICES[service]["environment"][name], {})


def test_every_setting_reaches_the_containers():
    source = "".join(path.read_text() for path in (ROOT / "testbank/settings").glob("*.py"))
    missing = set(re.findall(r"TESTBANK_[A-Z_]*[A-Z]\b", source)) - set(SERVICES["web"]["environment"])
    assert missing == {"TESTBANK_DATA_DIR", "TESTBANK_DEBUG"}  # the image sets one; the other must stay off


def test_the_image_ends_as_a_plain_user_running_the_tested_web_command():
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.M) == ["testbank"]
    assert json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.M)[1]) == shlex.split(SERVICES["web"]["command"])
