from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("admin/", admin.site.urls),
    path("", include("testbank.api.urls")),
    path("", include("frontend.urls")),
]

handler500 = "testbank.runtime.error_views.server_error"
