"""The routes that belong to no one area."""

from django.urls import path

from frontend.views.core import assets, help_pages

urlpatterns = [
    path("fonts/math.ttf", assets.serve_math_font, name="math-font"),
    path("help/", help_pages.list_pages, name="help"),
    path("help/images/<str:name>", help_pages.serve_picture, name="help-picture"),
    path("help/<path:name>/", help_pages.show_page, name="help-page"),
]
