"""The routes for jobs."""

from testbank.api.core.routing import route
from testbank.api.jobs.oversight import SiteJobs
from testbank.api.jobs.progress import Jobs

urlpatterns = [
    route("jobs/", Jobs, get="list"),
    route("jobs/<int:pk>/", Jobs, get="retrieve"),
    route("jobs/<int:pk>/cancel/", Jobs, post="cancel"),
    route("site-jobs/", SiteJobs, get="list"),
    route("site-jobs/<int:pk>/cancel/", SiteJobs, post="cancel"),
]
