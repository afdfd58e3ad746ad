"""The routes for imports."""

from testbank.api.core.routing import route
from testbank.api.imports.choices import ImportChoices
from testbank.api.imports.copying import CourseCopies, QuestionCopies
from testbank.api.imports.images import ImportImages
from testbank.api.imports.repairs import ImportRepairs
from testbank.api.imports.rows import ImportRows
from testbank.api.imports.uploads import CourseImports, Imports

IMPORT = "imports/<int:pk>/"

urlpatterns = [
    route("courses/<str:code>/imports/", CourseImports, get="list", post="create"),
    route("courses/<str:code>/copy/", CourseCopies, post="copy_course"),
    route("courses/<str:code>/copy-questions/", QuestionCopies, post="copy_questions"),
    route(IMPORT, Imports, get="retrieve", delete="destroy"),
    route(IMPORT + "rows/", ImportRows, get="list"),
    route(IMPORT + "images/<str:name>", ImportImages, get="retrieve"),
    route(IMPORT + "choose/", ImportChoices, post="save_choices"),
    route(IMPORT + "repair/", ImportRepairs, post="repair"),
    route(IMPORT + "read/", Imports, post="reread"),
    route(IMPORT + "confirm/", Imports, post="confirm"),
]
