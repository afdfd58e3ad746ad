import json

import pytest

from tests.management.banks import write_bank
from tests.support.servers import Installation


@pytest.fixture
def installation(tmp_path):
    return Installation(tmp_path)


@pytest.fixture
def bank(tmp_path):
    return write_bank(tmp_path / "bank")


@pytest.fixture
def blueprint(tmp_path):
    path = tmp_path / "blueprint.json"
    path.write_text(json.dumps({"length": 4, "difficulty": 0.5, "key_topics": ["derivatives"]}))
    return path
