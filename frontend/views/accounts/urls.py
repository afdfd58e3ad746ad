"""The routes for logging in, accounts, course members and the audit log."""

from django.conf import settings
from django.contrib.auth.views import LogoutView
from django.urls import include, path

from frontend.views.accounts import audit, links, openid, passwords, people, tokens, users

course_routes = [
    path("people/", people.list_members, name="people"),
    path("people/<int:pk>/role/", people.change_role, name="change-role"),
    path("people/<int:pk>/remove/", people.remove_member, name="remove-member"),
    path("audit/", audit.show_course_log, name="audit"),
]
urlpatterns = [
    path("login/", passwords.LogIn.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("password/", passwords.ChangePassword.as_view(), name="password"),
    path("login/oidc/", openid.start_login, name="oidc-login"),
    # allauth finds this route by its name and argument.
    path(
        "login/oidc/callback/",
        openid.finish_login,
        {"provider_id": settings.OIDC_PROVIDER_ID},
        name="openid_connect_callback",
    ),
    path("login/oidc/link/", openid.link_identity, name="oidc-link"),
    path("login/oidc/unlink/", openid.unlink_identity, name="oidc-unlink"),
    path("tokens/", tokens.list_tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", tokens.revoke_token, name="revoke-token"),
    path("invitations/<int:pk>/revoke/", links.revoke_link, name="revoke-invitation"),
    path("join/<str:key>/", links.open_invitation, name="invitation"),
    path("reset/<str:key>/", links.reset_password, name="reset"),
    path("accounts/", users.list_accounts, name="accounts"),
    path("accounts/<int:pk>/", users.show_account, name="account"),
    path("audit/", audit.show_site_log, name="site-audit"),
    path("courses/<str:code>/", include(course_routes)),
]
