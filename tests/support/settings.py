"""The product's settings, kept away from the user's own data and services."""

import atexit
import os
import shutil
import tempfile

_data_dir = tempfile.mkdtemp(prefix="testbank-tests-")
atexit.register(shutil.rmtree, _data_dir, ignore_errors=True)
os.environ["TESTBANK_DATA_DIR"] = _data_dir
os.environ.pop("DATABASE_URL", None)
os.environ.pop("REDIS_URL", None)
for _name in [name for name in os.environ if name.startswith("TESTBANK_OIDC_")]:
    del os.environ[_name]

from testbank.settings import *  # noqa: E402, F403

# A file, not memory, so that a job's heartbeat thread sees the same database.
DATABASES["default"]["TEST"] = {"NAME": f"{_data_dir}/test.sqlite3"}  # noqa: F405
# No test cuts the power, and real processes keep the product's own setting.
DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"  # noqa: F405
# Look a static file up when it is asked for, or each new client would list them all.
WHITENOISE_AUTOREFRESH = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
