"""An OpenID Connect provider on loopback."""

from contextlib import contextmanager

import pytest
from oidc_provider_mock import run_server_in_thread

from testbank.settings.sign_on import build_openid_settings


def variables(issuer):
    """Return the environment variables that point Testbank at this provider."""
    parts = {
        "ISSUER": issuer,
        "CLIENT_ID": "testbank",
        "CLIENT_SECRET": "secret",
        "NAME": "Example University",
    }
    return {f"TESTBANK_OIDC_{part}": value for part, value in parts.items()}


def configure(settings, issuer):
    """Point this process's Django settings at this provider."""
    for name, value in build_openid_settings(variables(issuer)).items():
        setattr(settings, name, value)


@contextmanager
def running_provider():
    """Run a mock provider, and yield its issuer's address."""
    with pytest.MonkeyPatch.context() as patch, run_server_in_thread() as server:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # the provider's own switch for plain HTTP
        yield f"http://127.0.0.1:{server.server_port}"
