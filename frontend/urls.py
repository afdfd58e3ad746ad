from django.contrib.auth import views as auth
from django.urls import include, path

from frontend.views import (
    account,
    assets,
    course,
    editor,
    home,
    images,
    imports,
    new_paper,
    paper,
    questions,
    topics,
    working,
)

in_course = [
    path("", course.overview, name="course"),
    path("topics/", topics.graph, name="topics"),
    path("topics/<int:pk>/", topics.detail, name="topic"),
    path("questions/", questions.listing, name="questions"),
    path("questions/new/", editor.edit, name="new-question"),
    path("questions/preview/", editor.preview, name="preview-question"),
    path("questions/<int:pk>/", questions.detail, name="question"),
    path("questions/<int:pk>/edit/", editor.edit, name="edit-question"),
    path("questions/<int:pk>/preview/", editor.preview, name="preview-question"),
    path("images/<str:name>", images.show, name="image"),
    path("import/", imports.start, name="new-import"),
    path("papers/new/", new_paper.ask, name="new-paper"),
    path("papers/new/survey/", new_paper.survey, name="survey"),
    path("papers/new/questions/", new_paper.find_questions, name="find-questions"),
]

urlpatterns = [
    path("", home.courses, name="home"),
    path("login/", auth.LoginView.as_view(template_name="frontend/login.html"), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", account.ChangePassword.as_view(), name="password"),
    path("courses/<str:code>/", include(in_course)),
    path("imports/<int:pk>/", imports.detail, name="import"),
    path("imports/<int:pk>/confirm/", imports.confirm, name="confirm-import"),
    path("imports/<int:pk>/discard/", imports.discard, name="discard-import"),
    path("jobs/<int:pk>/", working.progress, name="progress"),
    path("jobs/<int:pk>/cancel/", working.cancel, name="cancel"),
    path("papers/<int:pk>/", paper.detail, name="paper"),
    path("papers/<int:pk>/delete/", paper.delete, name="delete-paper"),
    path("papers/<int:pk>/fix/<int:number>/", paper.fix, name="fix-paper"),
    path("papers/<int:pk>/pick/<int:number>/", paper.pick, name="pick-alternative"),
    path("papers/<int:pk>/another/", paper.another, name="another-paper"),
    path("papers/<int:pk>/finalise/", paper.finalise, name="finalise-paper"),
    path("papers/<int:pk>/<str:kind>", paper.download, name="download"),
    path("fonts/math.ttf", assets.math_font, name="math-font"),
]
