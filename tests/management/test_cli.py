import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from testbank.management import commands
from tests.support.servers import Installation, free_port


def refusal(installation, *arguments):
    done = installation.manage(*arguments, check=False)
    assert done.returncode == 1
    [message] = done.stderr.splitlines()
    return message


def test_help_lists_every_command_of_ours(installation):
    ours = {path.stem for path in Path(commands.__file__).parent.glob("[a-z]*.py")}
    assert {"serve", *ours} <= set(re.findall(r"(?m)^  (\w+)", installation.manage("--help").stdout))


def test_two_commands_can_start_at_once_on_a_fresh_data_folder(tmp_path, bank):
    installation = Installation(tmp_path, {"DJANGO_SUPERUSER_PASSWORD": "a long test password"})
    create = ("createsuperuser", "--noinput", "--username", "chair", "--email", "chair@example.org")
    with ThreadPoolExecutor() as pool:
        created, imported = pool.map(
            lambda line: installation.manage(*line), [create, ("import_course", "C", bank)]
        )
    assert "Superuser created" in created.stdout
    assert "9 new" in imported.stdout


def test_a_mistake_is_one_line(installation):
    assert "absent does not exist" in refusal(installation, "import_course", "CALC", "absent")


@pytest.mark.parametrize("command", [("import_course", "CALC", "bank"), ("migrate",)])
def test_an_unreachable_database_is_said_in_words(tmp_path, bank, command):
    offline = Installation(tmp_path, {"DATABASE_URL": f"postgres://me:hunter2@127.0.0.1:{free_port()}/none"})
    message = refusal(offline, *command)
    assert message.startswith("The database cannot be used")
    assert "hunter2" not in message


def test_a_damaged_database_is_said_in_words_and_left_alone(installation, bank):
    installation.data_dir.mkdir()
    database = installation.data_dir / "testbank.sqlite3"
    database.write_text("Something else. " * 100)
    assert "file is not a database" in refusal(installation, "import_course", "CALC", bank)
    assert database.read_text() == "Something else. " * 100


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TESTBANK_DATA_DIR", "bank/topics.csv/data"),
        ("DATABASE_URL", "nonsense"),
        ("REDIS_URL", "nonsense"),
        ("TESTBANK_TIME_ZONE", "Mars/Olympus"),
        ("TESTBANK_LOG_LEVEL", "chatty"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, bank, name, value):
    assert name in refusal(Installation(tmp_path, {name: value}), "import_course", "CALC", bank)


def test_a_worker_refuses_an_unknown_queue(installation):
    assert "There is no queue “marking”" in refusal(installation, "worker", "--queues", "papers,marking")
