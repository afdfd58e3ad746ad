from django.contrib.auth import views as auth
from django.urls import include, path

from frontend.views.accounts import audit, own_account, people, sign_on
from frontend.views.bank import (
    course,
    duplicates,
    editor,
    exports,
    home,
    images,
    labelling,
    question,
    questions,
    review,
    topics,
)
from frontend.views.core import assets
from frontend.views.imports import uploads
from frontend.views.jobs import oversight, progress
from frontend.views.papers import adjusting, new_paper, paper, sharing
from frontend.views.printouts import print_page
from frontend.views.results import marks

in_course = [
    path("", course.overview, name="course"),
    path("topics/", topics.graph, name="topics"),
    path("topics/<int:pk>/", topics.detail, name="topic"),
    path("topics/<int:pk>/merge/", topics.merge, name="merge-topic"),
    path("topics/<int:pk>/delete/", topics.delete, name="delete-topic"),
    path("labelling/", labelling.queue, name="labelling"),
    path("labelling/next/", labelling.cards),
    path("labelling/<int:pk>/", labelling.decide),
    path("labelling/suggestions/", labelling.bulk, name="suggestions"),
    path("questions/", questions.listing, name="questions"),
    path("questions/new/", editor.edit, name="new-question"),
    path("questions/preview/", editor.preview, name="preview-question"),
    path("questions/<int:pk>/", question.detail, name="question"),
    path("questions/<int:pk>/status/", question.change_status, name="question-status"),
    path("questions/<int:pk>/restore/<int:number>/", question.restore, name="restore-question"),
    path("questions/<int:pk>/withdraw/<int:proposal>/", question.withdraw, name="withdraw-change"),
    path("questions/<int:pk>/delete/", question.delete, name="delete-question"),
    path("review/", review.listing, name="review"),
    path("images/", images.add, name="add-image"),
    path("questions/<int:pk>/edit/", editor.edit, name="edit-question"),
    path("questions/<int:pk>/preview/", editor.preview, name="preview-question"),
    path("images/<str:name>", uploads.image, name="image"),
    path("import/", uploads.start, name="new-import"),
    *exports.routes,
    *duplicates.routes,
    path("rename/", home.rename, name="rename-course"),
    path("papers/new/", new_paper.ask, name="new-paper"),
    path("papers/new/survey/", new_paper.survey, name="survey"),
    path("papers/new/questions/", new_paper.find_questions, name="find-questions"),
]

urlpatterns = [
    path("", home.courses, name="home"),
    path("login/", sign_on.LogIn.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", own_account.ChangePassword.as_view(), name="password"),
    path("courses/<str:code>/", include(in_course)),
    path("imports/<int:pk>/", uploads.detail, name="import"),
    path("imports/<int:pk>/choose/", uploads.choose, name="choose-import"),
    path("imports/<int:pk>/read/", uploads.read_again, name="reread-import"),
    path("imports/<int:pk>/confirm/", uploads.confirm, name="confirm-import"),
    path("imports/<int:pk>/discard/", uploads.discard, name="discard-import"),
    path("jobs/<int:pk>/", progress.progress, name="progress"),
    path("jobs/<int:pk>/cancel/", progress.cancel, name="cancel"),
    path("papers/<int:pk>/", paper.detail, name="paper"),
    path("papers/<int:pk>/delete/", paper.delete, name="delete-paper"),
    path("papers/<int:pk>/fix/<int:number>/", paper.fix, name="fix-paper"),
    path("papers/<int:pk>/pick/<int:number>/", paper.pick, name="pick-alternative"),
    path("papers/<int:pk>/another/", paper.another, name="another-paper"),
    path("papers/<int:pk>/finalise/", paper.finalise, name="finalise-paper"),
    path("blueprints/<int:pk>/delete/", new_paper.delete_blueprint, name="delete-blueprint"),
    *people.routes,
    *sharing.routes,
    *audit.routes,
    *sign_on.routes,
    *oversight.routes,
    *marks.routes,
    *adjusting.routes,
    *print_page.routes,
    path("fonts/math.ttf", assets.math_font, name="math-font"),
]
