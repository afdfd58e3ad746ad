"""The routes for courses, topics and questions."""

from testbank.api.bank.bulk import BulkLabels, BulkStatuses
from testbank.api.bank.courses import Courses
from testbank.api.bank.duplicates import Duplicates, DuplicateSearches
from testbank.api.bank.exports import Exports
from testbank.api.bank.health import CourseHealth
from testbank.api.bank.images import Images
from testbank.api.bank.passages import Passages, PassageVersions
from testbank.api.bank.questions import Questions
from testbank.api.bank.review import Proposals, Reviews
from testbank.api.bank.statistics import QuestionStatistics
from testbank.api.bank.suggestions import SuggestionRuns, Suggestions
from testbank.api.bank.topics import Topics
from testbank.api.bank.units import Units
from testbank.api.bank.usage import QuestionUsage
from testbank.api.bank.versions import QuestionVersions
from testbank.api.core.routing import route

COURSE = "courses/<str:code>/"
READ_AND_CHANGE = {"get": "retrieve", "put": "update", "patch": "partial_update"}

urlpatterns = [
    route("courses/", Courses, get="list", post="create"),
    route(COURSE, Courses, **READ_AND_CHANGE),
    route(COURSE + "delete/", Courses, post="delete_course"),
    route(COURSE + "health/", CourseHealth, get="retrieve"),
    route(COURSE + "topics/", Topics, get="list", post="create"),
    route(COURSE + "topics/<path:slug>/", Topics, **READ_AND_CHANGE, delete="destroy"),
    route(COURSE + "units/", Units, get="list", put="set_order"),
    route(COURSE + "units/<path:unit>/", Units, patch="partial_update"),
    route(COURSE + "questions/", Questions, get="list", post="create"),
    route(COURSE + "questions/<path:slug>/", Questions, **READ_AND_CHANGE, delete="destroy"),
    # No route lies beneath a topic or a question, because an id may itself end in "/versions".
    route(COURSE + "question-versions/<path:slug>/", QuestionVersions, get="list", post="create"),
    route(COURSE + "question-usage/<path:slug>/", QuestionUsage, get="list"),
    route(COURSE + "question-statistics/<path:slug>/", QuestionStatistics, get="retrieve"),
    route(COURSE + "passages/", Passages, get="list", post="create"),
    route(COURSE + "passages/<path:slug>/", Passages, **READ_AND_CHANGE, delete="destroy"),
    route(COURSE + "passage-versions/<path:slug>/", PassageVersions, get="list", post="create"),
    route(COURSE + "proposals/", Proposals, get="list", post="create"),
    route(COURSE + "proposals/<int:pk>/", Proposals, delete="destroy"),
    route(COURSE + "reviews/", Reviews, post="create"),
    route(COURSE + "labels/", BulkLabels, post="set_labels"),
    route(COURSE + "statuses/", BulkStatuses, post="set_status"),
    route(COURSE + "suggestions/", Suggestions, get="list"),
    route(COURSE + "suggestions/run/", SuggestionRuns, get="retrieve", post="start"),
    route(COURSE + "suggestions/accept/", Suggestions, post="accept"),
    route(COURSE + "suggestions/accept-all/", Suggestions, post="accept_all"),
    route(COURSE + "duplicates/", Duplicates, get="list"),
    route(COURSE + "duplicates/run/", DuplicateSearches, get="retrieve", post="start"),
    route(COURSE + "duplicates/<int:pk>/", Duplicates, patch="partial_update"),
    route(COURSE + "duplicates/<int:pk>/keep/", Duplicates, post="keep_one"),
    route(COURSE + "images/", Images, post="create"),
    route(COURSE + "images/<str:name>", Images, get="retrieve"),
    route(COURSE + "export/", Exports, get="retrieve"),
]
