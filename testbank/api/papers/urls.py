"""The routes for planning, assembling, adjusting and sharing papers."""

from testbank.api.core.routing import route
from testbank.api.papers.assembling import Assembling, CoursePapers
from testbank.api.papers.blueprints import Blueprints, PaperBlueprint
from testbank.api.papers.drafts import Drafts
from testbank.api.papers.hand_picking import HandPickedPapers
from testbank.api.papers.items import Items
from testbank.api.papers.managing import Papers
from testbank.api.papers.planning import Presets, Surveys
from testbank.api.papers.replacements import Replacements
from testbank.api.papers.sharing import Shares

COURSE = "courses/<str:code>/"
PAPER = "papers/<int:pk>/"
ITEM = PAPER + "items/<int:item>/"

urlpatterns = [
    route("presets/", Presets, get="list"),
    route(COURSE + "survey/", Surveys, post="survey_bank"),
    route(COURSE + "papers/", CoursePapers, get="list", post="create"),
    route(COURSE + "papers/hand-picked/", HandPickedPapers, post="create"),
    route(PAPER + "cancel/", Assembling, post="cancel"),
    route(PAPER + "fix/", Assembling, post="apply_fix"),
    route(PAPER + "another/", Assembling, post="request_another"),
    route("papers/", Papers, get="list"),
    route(PAPER, Papers, get="retrieve", patch="partial_update", delete="destroy"),
    route(PAPER + "pick/", Papers, post="pick_alternative"),
    route(PAPER + "finalise/", Papers, post="finalise"),
    route(PAPER + "items/", Items, get="list", post="create"),
    route(ITEM, Items, get="retrieve", patch="partial_update", delete="destroy"),
    route(ITEM + "replacements/", Replacements, get="list"),
    route(ITEM + "swap/", Items, post="swap"),
    route(ITEM + "update-version/", Items, post="update_version"),
    route(PAPER + "report/", Drafts, get="show_report"),
    route(PAPER + "order/", Drafts, post="order_questions"),
    route(PAPER + "sections/", Drafts, put="set_sections"),
    route(PAPER + "points/", Drafts, put="set_scale"),
    route(PAPER + "redo/", Drafts, post="redo"),
    route(PAPER + "undo/", Drafts, post="undo"),
    route(PAPER + "copy/", Drafts, post="copy"),
    route(PAPER + "save-blueprint/", PaperBlueprint, post="save"),
    route(COURSE + "blueprints/", Blueprints, get="list"),
    route(COURSE + "blueprints/<int:pk>/", Blueprints, get="retrieve", delete="destroy"),
    route(PAPER + "shares/", Shares, get="list", post="create"),
    route(PAPER + "shares/<str:username>/", Shares, delete="destroy"),
]
