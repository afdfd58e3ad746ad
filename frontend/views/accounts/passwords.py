"""Logging in with a password, and changing it."""

from typing import Any, cast

from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView, PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.urls import reverse_lazy

from testbank.actions.accounts import identities


class LogIn(LoginView):
    """The login page."""

    template_name = "accounts/login.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """Add the provider's name, and whether nobody has ever logged in."""
        return super().get_context_data(**kwargs) | {
            "provider": settings.OIDC_ISSUER and settings.OIDC_NAME,
            "first_time": not User.objects.filter(last_login__isnull=False).exists(),
        }


class ChangePassword(SuccessMessageMixin, PasswordChangeView):
    """The page for changing one's own password."""

    template_name = "accounts/password.html"
    success_url = reverse_lazy("home")
    success_message = "Your password was changed."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        """Add the provider's name and the linked identity, if there is a provider."""
        context = super().get_context_data(**kwargs)
        if settings.OIDC_ISSUER:
            linked = identities.get_linked_name(cast(User, self.request.user))
            context |= {"provider": settings.OIDC_NAME, "linked": linked}
        return context
