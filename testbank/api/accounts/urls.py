"""The routes for accounts, course members, invitations, tokens and the audit log."""

from testbank.api.accounts.audit import CourseLog, PaperLog, SiteLog
from testbank.api.accounts.invitations import CourseInvitations, Invitations, ReceivedInvitations
from testbank.api.accounts.members import Members
from testbank.api.accounts.tokens import Tokens
from testbank.api.accounts.users import Accounts
from testbank.api.core.routing import route

COURSE = "courses/<str:code>/"

urlpatterns = [
    route("accounts/", Accounts, get="list"),
    route("accounts/<str:username>/", Accounts, get="retrieve", patch="partial_update"),
    route("accounts/<str:username>/reset/", Accounts, post="create_password_link"),
    route(COURSE + "members/", Members, get="list", post="create"),
    route(
        COURSE + "members/<str:username>/", Members, get="retrieve", patch="partial_update", delete="destroy"
    ),
    route(COURSE + "invitations/", CourseInvitations, get="list", post="create"),
    route("invitations/", Invitations, get="list", post="create"),
    route("invitations/accept/", ReceivedInvitations, post="accept"),
    route("invitations/<int:pk>/", Invitations, delete="destroy"),
    route("tokens/", Tokens, get="list", post="create"),
    route("tokens/<int:pk>/", Tokens, delete="destroy"),
    route("audit/", SiteLog, get="list"),
    route(COURSE + "audit/", CourseLog, get="list"),
    route("papers/<int:pk>/audit/", PaperLog, get="list"),
]
