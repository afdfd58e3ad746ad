"""The routes for bringing questions in."""

from django.urls import include, path

from frontend.views.imports import backlog, copying, images, repairs, uploads

course_routes = [
    path("import/", uploads.start_import, name="new-import"),
    path("copy/", copying.copy_course, name="copy-course"),
    path("questions/copy/", copying.copy_questions, name="copy-questions"),
    path("labelling/estimates/", backlog.use_with_estimates, name="estimates"),
    path("images/<str:name>", images.serve_course_or_upload_image, name="image"),
]
upload_routes = [
    path("", uploads.show_import, name="import"),
    path("choose/", uploads.save_choices, name="choose-import"),
    path("repair/", repairs.repair_import, name="repair-import"),
    path("rows/<int:place>/", repairs.edit_row, name="edit-import-row"),
    path("read/", uploads.reread_upload, name="reread-import"),
    path("confirm/", uploads.confirm_import, name="confirm-import"),
    path("discard/", uploads.discard_import, name="discard-import"),
]
urlpatterns = [
    path("courses/<str:code>/", include(course_routes)),
    path("imports/<int:pk>/", include(upload_routes)),
]
