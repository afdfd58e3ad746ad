"""The routes for a paper's print settings and files."""

from testbank.actions.printouts.file_kinds import MEDIA_TYPES
from testbank.api.core.routing import route
from testbank.api.printouts.answer_sheets import ClassSet, SheetCircles
from testbank.api.printouts.downloads import build_download_view
from testbank.api.printouts.print_check import PrintCheck
from testbank.api.printouts.print_settings import Logo, PrintSettings

PAPER = "papers/<int:pk>/"

urlpatterns = [
    route(PAPER + "print-settings/", PrintSettings, get="retrieve", patch="partial_update"),
    route(PAPER + "logo/", Logo, post="upload"),
    route(PAPER + "print-check/", PrintCheck, get="retrieve"),
    route(PAPER + "answer-sheet.json", SheetCircles, get="retrieve"),
    route(PAPER + "class-set.pdf", ClassSet, get="retrieve"),
    *(route(PAPER + kind, build_download_view(kind), get="retrieve") for kind in MEDIA_TYPES),
]
