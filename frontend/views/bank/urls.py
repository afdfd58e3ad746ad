"""The routes for courses, topics and questions."""

from django.urls import include, path

from frontend.views.bank import (
    courses,
    duplicates,
    editor,
    exports,
    images,
    labelling,
    overview,
    passages,
    question_list,
    question_page,
    review,
    suggestions,
    topic_removal,
    topics,
    units,
)

course_routes = [
    path("", overview.show_course, name="course"),
    path("rename/", courses.edit_course, name="rename-course"),
    path("archive/", courses.archive_course, name="archive-course"),
    path("delete/", courses.delete_course, name="delete-course"),
    path("topics/", topics.list_topics, name="topics"),
    path("topics/<int:pk>/", topics.show_topic, name="topic"),
    path("topics/<int:pk>/merge/", topic_removal.merge_topic, name="merge-topic"),
    path("topics/<int:pk>/delete/", topic_removal.delete_topic, name="delete-topic"),
    path("units/", units.arrange_units, name="units"),
    path("labelling/", labelling.show_queue, name="labelling"),
    path("labelling/next/", labelling.list_next_cards),
    path("labelling/<int:pk>/", labelling.save_labels),
    path("labelling/suggestions/", suggestions.list_suggestions, name="suggestions"),
    path("questions/", question_list.list_questions, name="questions"),
    path("questions/ticks/", question_list.save_ticks, name="ticks"),
    path("questions/new/", editor.edit_question, name="new-question"),
    path("questions/preview/", editor.preview_question, name="preview-question"),
    path("questions/<int:pk>/edit/", editor.edit_question, name="edit-question"),
    path("questions/<int:pk>/preview/", editor.preview_question, name="preview-question"),
    path("questions/<int:pk>/", question_page.show_question, name="question"),
    path("questions/<int:pk>/status/", question_page.change_status, name="question-status"),
    path("questions/<int:pk>/restore/<int:number>/", question_page.restore_version, name="restore-question"),
    path(
        "questions/<int:pk>/withdraw/<int:proposal>/", question_page.withdraw_proposal, name="withdraw-change"
    ),
    path("questions/<int:pk>/delete/", question_page.delete_question, name="delete-question"),
    path("questions/<int:pk>/shuffle/", question_page.change_shuffle, name="question-shuffle"),
    path("passages/", passages.list_passages, name="passages"),
    path("passages/new/", passages.create_passage, name="new-passage"),
    path("passages/preview/", passages.preview_passage, name="preview-passage"),
    path("passages/<int:pk>/", passages.show_passage, name="passage"),
    path("passages/<int:pk>/edit/", passages.edit_passage, name="edit-passage"),
    path("passages/<int:pk>/restore/<int:number>/", passages.restore_passage, name="restore-passage"),
    path("passages/<int:pk>/detach/", passages.detach_question, name="detach-question"),
    path("passages/<int:pk>/delete/", passages.delete_passage, name="delete-passage"),
    path("review/", review.list_proposals, name="review"),
    path("images/", images.upload_image, name="add-image"),
    path("export/", exports.show_export, name="export"),
    path("export/download/", exports.download_export, name="download-export"),
    path("duplicates/", duplicates.list_duplicates, name="duplicates"),
]
urlpatterns = [
    path("", courses.list_courses, name="home"),
    path("courses/<str:code>/", include(course_routes)),
]
