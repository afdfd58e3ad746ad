"""What the other settings start from."""

from pathlib import Path

import environ
import platformdirs

env = environ.Env()

DATA_DIR = Path(env.str("TESTBANK_DATA_DIR", "") or platformdirs.user_data_dir("testbank", False))
DATA_DIR = DATA_DIR.expanduser().resolve()
DATA_DIR.mkdir(parents=True, exist_ok=True, mode=0o700)

DEBUG = env.bool("TESTBANK_DEBUG", False)
