"""The `testbank` command, and `manage.py`: Django's command line, with mistakes put into words."""

import gc
import os
import sys
import warnings
from importlib import import_module
from io import TextIOWrapper

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import OperationalError

from testbank.errors import Invalid
from testbank.management.database import describe_database_error, prepare_database

OVERVIEW = """\
Usage: testbank COMMAND [options]

  serve             Run Testbank on this computer: the web pages and a worker
  import_course     Create or update a course from topics.csv and questions.csv
  import_questions  Add questions from a spreadsheet, Word, Moodle, Canvas or Blackboard file
  export_course     Write a course to a CSV, Excel, Moodle, GIFT or Canvas file
  assemble          Make a paper from a bank folder and a blueprint, with no database
  item_analysis     Work out each question's statistics from a file of marks
  backup            Write everything, images included, to one file
  restore           Bring a backup back, into SQLite or PostgreSQL

Accounts:
  createsuperuser   Add an administrator
  changepassword    Set a user's password
  drf_create_token  Print a user's token for the REST API

For a department's server:
  worker            Run the jobs that assemble papers and read imports
  scheduler         Start lost and interrupted jobs again

"testbank COMMAND --help" lists a command's options; "testbank help --commands" adds Django's commands."""
ACCOUNT_COMMANDS = ("createsuperuser", "changepassword", "drf_create_token")


def main() -> None:
    """Run the command that the arguments name. A user's mistake prints one message and exits non-zero."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "testbank.settings"
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a bank's characters
    arguments = sys.argv[1:]
    if arguments in ([], ["help"], ["--help"], ["-h"]):
        print(OVERVIEW)
        return
    try:
        _set_up_django()
        if arguments[0] in ACCOUNT_COMMANDS and not {"--help", "-h"} & set(arguments):
            prepare_database()
        execute_from_command_line(["testbank", *arguments])
    except Invalid as error:
        sys.exit(str(error))
    except OperationalError as error:
        sys.exit(describe_database_error(error))
    except KeyboardInterrupt:
        sys.exit(130)


def _set_up_django() -> None:
    gc.disable()  # nearly all that is imported stays, so looking for rubbish in it only slows the start
    try:
        with warnings.catch_warnings(action="ignore"):  # django-environ's, on a bad DATABASE_URL
            import_module("testbank.settings")
        if settings.REDIS_URL and not settings.REDIS_URL.startswith(
            ("redis://", "rediss://", "redis+socket:")
        ):
            raise Invalid("REDIS_URL must look like redis://HOST:6379/0.")
        import_module("testbank.celery")
        django.setup()
    except OSError as error:
        raise Invalid(
            f"The data folder cannot be used: {error.filename}: {error.strerror}. "
            "Set TESTBANK_DATA_DIR to a folder that you can write to."
        ) from None
    except (ImproperlyConfigured, KeyError, ValueError) as error:
        if "timezone" in str(error):
            raise Invalid("TESTBANK_TIME_ZONE must name a time zone, such as Europe/London.") from None
        if "logger" in str(error):
            raise Invalid("TESTBANK_LOG_LEVEL must be DEBUG, INFO, WARNING or ERROR.") from None
        if not os.environ.get("DATABASE_URL"):
            raise
        # The error itself may quote the address, password and all.
        raise Invalid("DATABASE_URL must look like postgres://USER:PASSWORD@HOST:5432/NAME.") from None
    finally:
        gc.freeze()
        gc.enable()


if __name__ == "__main__":
    main()
