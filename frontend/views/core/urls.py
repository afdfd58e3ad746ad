"""The routes that belong to no one area."""

from django.urls import path

from frontend.views.core import assets

urlpatterns = [
    path("fonts/math.ttf", assets.serve_math_font, name="math-font"),
]
