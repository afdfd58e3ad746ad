"""Passwords, throttling and OpenID Connect."""

import os
from collections.abc import Mapping
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from testbank.errors import Invalid

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"

# By address alone, one person would lock out a campus; by name alone, a student could lock out an instructor.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=10)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "frontend.views.accounts.throttling.get_client_address"
AXES_LOCKOUT_CALLABLE = "frontend.views.accounts.throttling.render_lockout"
AXES_DISABLE_ACCESS_LOG = True
AXES_SENSITIVE_PARAMETERS = ["username", "next", "csrfmiddlewaretoken"]  # `next` may be an invitation

OIDC_PROVIDER_ID = "oidc"
SOCIALACCOUNT_ADAPTER = "frontend.views.accounts.openid_adapter.Adapter"
SOCIALACCOUNT_REQUESTS_TIMEOUT = 10


def _check_issuer(issuer: str) -> None:
    try:
        address = urlsplit(issuer)
        # Only TLS vouches for the provider's answers.
        safe = address.scheme == "https" or (
            address.scheme == "http" and address.hostname in ("127.0.0.1", "localhost", "::1")
        )
        if safe and address.hostname and address.port != 0 and not address.username and len(issuer) <= 200:
            return
    except ValueError:
        pass
    raise Invalid("TESTBANK_OIDC_ISSUER must look like https://login.example.edu/realms/staff.")


def build_openid_settings(variables: Mapping[str, str]) -> dict[str, Any]:
    """Return the OpenID Connect settings for these environment variables. An incomplete set is refused."""
    issuer, client, secret, name = (
        variables.get(f"TESTBANK_OIDC_{part}", "").strip()
        for part in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET", "NAME")
    )
    if (issuer or client or secret) and not (issuer and client and secret):
        raise Invalid(
            "Set TESTBANK_OIDC_ISSUER, TESTBANK_OIDC_CLIENT_ID and TESTBANK_OIDC_CLIENT_SECRET together."
        )
    issuer = issuer.removesuffix("/.well-known/openid-configuration").rstrip("/")
    if client:
        _check_issuer(issuer)
    app = {
        "provider_id": OIDC_PROVIDER_ID,
        "client_id": client,
        "secret": secret,
        "settings": {"server_url": issuer, "oauth_pkce_enabled": True},
    }
    return {
        "OIDC_ISSUER": issuer,
        "OIDC_NAME": name or "your university",
        "SOCIALACCOUNT_PROVIDERS": {"openid_connect": {"APPS": [app] if issuer else []}},
    }


_openid = build_openid_settings(os.environ)
OIDC_ISSUER: str = _openid["OIDC_ISSUER"]
OIDC_NAME: str = _openid["OIDC_NAME"]
SOCIALACCOUNT_PROVIDERS = _openid["SOCIALACCOUNT_PROVIDERS"]
