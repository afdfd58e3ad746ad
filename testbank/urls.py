"""The routes of the admin, the API and the pages, joined."""

from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("admin/", admin.site.urls),
    path("", include("testbank.api.urls")),
    path("", include("frontend.urls")),
]

handler500 = "testbank.runtime.error_views.server_error"
