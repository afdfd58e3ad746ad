"""The rows of grading. The admin shows settings and corrections, and nothing of a student."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from testbank.admin.base import ReadOnlyAdmin
from testbank.models import Correction, Grading, Marker, Roster, Scan, ScanChunk, ScanPage, Sheet


@admin.register(Grading)
class GradingAdmin(ReadOnlyAdmin):
    list_display = ("__str__", "keep_days", "changed", "erased")
    ordering = ("-pk",)


@admin.register(Marker)
class MarkerAdmin(ReadOnlyAdmin):
    ordering = ("-pk",)


@admin.register(Correction)
class CorrectionAdmin(ReadOnlyAdmin):
    through = "paper"
    list_display = ("__str__", "created")


@admin.register(Roster, Sheet, Scan, ScanChunk, ScanPage)
class StudentDataAdmin(ReadOnlyAdmin):
    """Lists no row, even to the paper's author, since the admin's filters can probe any field."""

    fields = ("id",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return self.model._default_manager.none()
