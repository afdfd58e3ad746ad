"""The routes for answer sheets, scans and grades."""

from django.urls import include, path

from frontend.views.grading import (
    feedback,
    grades,
    mark_files,
    regrading,
    review,
    rosters,
    scans,
    sheets,
    written_points,
)
from testbank.actions.grading.grade_table import MEDIA_TYPES

paper_routes = [
    path("scans/", scans.show_scans, name="scans"),
    path("scans/progress/", scans.show_reading, name="scan-progress"),
    path("scans/stop/", scans.stop_reading, name="stop-scans"),
    path("scans/resume/", scans.resume_scans, name="resume-scans"),
    path("scans/<int:scan>/remove/", scans.remove_scan, name="remove-scan"),
    path("scan-pages/<int:page>/image.jpg", scans.show_page_image, name="page-image"),
    path("scan-pages/<int:page>/use/", scans.use_page, name="use-page"),
    path("scan-pages/<int:page>/separate/", scans.separate_page, name="separate-page"),
    path("review/", review.review_doubts, name="review-sheets"),
    path("sheets/new/", sheets.type_sheet, name="type-sheet"),
    path("sheets/<int:sheet>/", sheets.show_sheet, name="sheet"),
    path("sheets/<int:sheet>/delete/", sheets.delete_sheet, name="delete-sheet"),
    path("written-points/", written_points.show_grid, name="written-points"),
    path("grades/", grades.show_grades, name="grades"),
    *(
        path(f"grades/grades.{kind}", grades.download_grades, {"kind": kind}, name=f"grades-{kind}")
        for kind in MEDIA_TYPES
    ),
    path("grades/scoring/", grades.change_scoring, name="change-scoring"),
    path("grades/keeping/", grades.change_keeping, name="change-keeping"),
    path("grades/markers/", grades.change_markers, name="change-markers"),
    path("grades/erase/", grades.erase_student_data, name="erase-student-data"),
    path("grades/use-sheets/", grades.use_sheets, name="use-sheets"),
    path("grades/regrade/<int:item_pk>/", regrading.regrade_question, name="regrade"),
    path("marks/", mark_files.show_mark_file, name="mark-file"),
    path("roster/", rosters.show_roster, name="roster"),
    path("roster/columns/", rosters.choose_columns, name="roster-columns"),
    path("roster/match/", rosters.match_sheet, name="match-sheet"),
    path("roster/remove/", rosters.remove_roster, name="remove-roster"),
    path("roster/gradebook/", rosters.download_gradebook, name="gradebook"),
    path("feedback/", feedback.show_feedback, name="feedback"),
    path("feedback/class.pdf", feedback.download_feedback, name="feedback-pdf"),
]
urlpatterns = [
    path("papers/<int:pk>/", include(paper_routes)),
]
