"""The secret key, host names, HTTPS and the content security policy."""

import secrets
import tempfile
from pathlib import Path

from testbank.errors import Invalid
from testbank.settings.environment import DATA_DIR, env


def _load_secret_key() -> str:
    path = DATA_DIR / "secret-key"
    if not path.exists():
        # Renamed into place, so that no process reads half a key.
        with tempfile.NamedTemporaryFile("w", dir=DATA_DIR, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        Path(draft.name).replace(path)
    return path.read_text()


def _read_behind_proxy() -> bool:
    """Read TESTBANK_BEHIND_PROXY. An unknown word is refused, so that a typing slip cannot turn HTTPS off."""
    word = env.str("TESTBANK_BEHIND_PROXY", "").strip().lower()
    if word in ("", "0", "false", "no", "off"):
        return False
    if word in ("1", "true", "yes", "on"):
        return True
    raise Invalid("TESTBANK_BEHIND_PROXY must be true or false.")


SECRET_KEY = env.str("TESTBANK_SECRET_KEY", "") or _load_secret_key()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *env.str("TESTBANK_HOSTS", "").replace(",", " ").split()]

BEHIND_PROXY: bool = _read_behind_proxy()
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if BEHIND_PROXY else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = BEHIND_PROXY
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]  # a container asks itself, without the proxy
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if BEHIND_PROXY else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_PROXY

# A response that sets its own policy, as a course's images do, keeps it.
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "font-src": ["'self'"],
        "connect-src": ["'self'"],
        "img-src": ["'self'", "data:"],  # the print preview's pages come inside its HTML
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}
