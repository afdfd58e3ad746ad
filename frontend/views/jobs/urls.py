"""The routes for following and stopping jobs."""

from django.urls import path

from frontend.views.jobs import oversight, progress

urlpatterns = [
    path("jobs/", oversight.list_jobs, name="jobs"),
    path("jobs/<int:pk>/stop/", oversight.stop_job, name="stop-job"),
    path("jobs/<int:pk>/", progress.show_progress, name="progress"),
    path("jobs/<int:pk>/cancel/", progress.cancel_job, name="cancel"),
]
