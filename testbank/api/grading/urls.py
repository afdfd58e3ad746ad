"""The routes for answer sheets, scans and grades."""

from testbank.api.core.routing import route
from testbank.api.grading.corrections import Corrections
from testbank.api.grading.feedback import FeedbackFile
from testbank.api.grading.grades import GradesFile, GradingSettings
from testbank.api.grading.mark_files import MarkFile
from testbank.api.grading.markers import Markers
from testbank.api.grading.rosters import ClassList, FilledGradebook, SheetMatches
from testbank.api.grading.scans import ScanPageImage, ScanPageList, Scans
from testbank.api.grading.sheets import Doubts, Sheets

PAPER = "papers/<int:pk>/"

urlpatterns = [
    route(PAPER + "scans/", Scans, get="list", post="create"),
    route(PAPER + "scans/resume/", Scans, post="resume"),
    route(PAPER + "scans/<int:scan>/", Scans, delete="destroy"),
    route(PAPER + "scan-pages/", ScanPageList, get="list"),
    route(PAPER + "scan-pages/<int:scan_page>/image.jpg", ScanPageImage, get="retrieve"),
    route(PAPER + "scan-pages/<int:scan_page>/use/", ScanPageList, post="use"),
    route(PAPER + "scan-pages/<int:scan_page>/separate/", ScanPageList, post="separate"),
    route(PAPER + "sheets/", Sheets, get="list", post="create"),
    route(PAPER + "sheets/<int:sheet>/", Sheets, get="retrieve", patch="partial_update", delete="destroy"),
    route(PAPER + "doubts/", Doubts, get="list"),
    route(PAPER + "grades.csv", GradesFile, get="retrieve"),
    route(PAPER + "grading/", GradingSettings, get="retrieve", patch="partial_update"),
    route(PAPER + "student-data/", GradingSettings, delete="destroy"),
    route(PAPER + "corrections/", Corrections, get="list"),
    route(PAPER + "corrections/<str:question>/", Corrections, put="update", delete="destroy"),
    route(PAPER + "markers/", Markers, get="list", post="create"),
    route(PAPER + "markers/<str:username>/", Markers, delete="destroy"),
    route(PAPER + "marks/", MarkFile, post="upload"),
    route(PAPER + "roster/", ClassList, get="retrieve", post="upload", delete="destroy"),
    route(PAPER + "roster/matches/", SheetMatches, post="match"),
    route(PAPER + "roster/gradebook/", FilledGradebook, get="retrieve"),
    route(PAPER + "feedback.pdf", FeedbackFile, get="retrieve"),
]
