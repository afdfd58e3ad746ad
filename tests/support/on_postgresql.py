"""Settings for `pytest --ds tests.support.on_postgresql`: the same tests on a private PostgreSQL."""

import atexit
from contextlib import ExitStack

import environ

from tests.support.servers import postgresql
from tests.support.settings import *  # noqa: F403

_server = ExitStack()
atexit.register(_server.close)
DATABASES = {"default": environ.Env.db_url_config(_server.enter_context(postgresql()))}
