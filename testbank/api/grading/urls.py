"""The routes for answer sheets, scans and grades."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
