"""The secret key, host names, HTTPS and the content security policy."""

import secrets
import tempfile
from pathlib import Path

from testbank.settings.environment import DATA_DIR, env


def _stored_secret_key() -> str:
    path = DATA_DIR / "secret-key"
    if not path.exists():
        # Renamed into place, so that no process reads half a key.
        with tempfile.NamedTemporaryFile("w", dir=DATA_DIR, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        Path(draft.name).replace(path)
    return path.read_text()


SECRET_KEY = env.str("TESTBANK_SECRET_KEY", "") or _stored_secret_key()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *env.list("TESTBANK_HOSTS", default=[])]
BEHIND_PROXY: bool = env.bool("TESTBANK_BEHIND_PROXY", False)
