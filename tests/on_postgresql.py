"""Settings for `pytest --ds tests.on_postgresql`: the same tests on a private PostgreSQL."""

import atexit
from contextlib import ExitStack

import environ

from tests.servers import postgresql
from tests.settings import *  # noqa: F403

_server = ExitStack()
atexit.register(_server.close)
DATABASES = {"default": environ.Env.db_url_config(_server.enter_context(postgresql()))}
