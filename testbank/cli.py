"""The `testbank` command, and `manage.py`."""

import os


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "testbank.settings"
    from django.core.management import execute_from_command_line

    execute_from_command_line()
