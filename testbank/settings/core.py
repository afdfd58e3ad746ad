"""Apps, middleware, the database and the broker."""

import os

import django_stubs_ext

from testbank.errors import Invalid
from testbank.settings.environment import DATA_DIR, DEBUG, env

django_stubs_ext.monkeypatch()

INSTALLED_APPS = [
    "testbank",
    "frontend",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "axes",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "rest_framework.authtoken",
]
MIDDLEWARE = [
    "testbank.api.core.errors.format_api_errors",
    "testbank.runtime.middleware.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "testbank.runtime.middleware.limit_body",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "testbank.urls"
WSGI_APPLICATION = "testbank.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "frontend.views.core.help_links.provide_help_address",
            ],
        },
    }
]

if os.environ.get("DATABASE_URL"):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "testbank.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        # secure_delete overwrites erased students' data, which would otherwise linger in free pages.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON",
        # A writer queues at BEGIN; one that upgrades a read lock would fail at once.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LANGUAGE_CODE = "en-gb"
TIME_ZONE = env.str("TESTBANK_TIME_ZONE", "UTC")
USE_TZ = True

# Static files are served from the installed packages, so there is no collectstatic step.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_AUTOREFRESH = DEBUG
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # a form can tick every one of a course's 2,000 topics, twice
MAX_REQUEST_MB = 60  # above the 50 MB of an upload, so that its form can explain a near miss

REDIS_URL = env.str("REDIS_URL", "")
ALIVE_FILE = env.str("TESTBANK_ALIVE_FILE", "")


def _read_recovery_seconds() -> int:
    word = env.str("TESTBANK_RECOVERY_SECONDS", "").strip() or "20"
    if word.isdecimal() and 2 <= int(word) <= 300:
        return int(word)
    raise Invalid("TESTBANK_RECOVERY_SECONDS must be a whole number from 2 to 300.")


RECOVERY_SECONDS: int = _read_recovery_seconds()
