"""The application that gunicorn serves."""

import os

from django.core.wsgi import get_wsgi_application

from testbank.runtime.request_priority import PrioritisedApplication

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "testbank.settings")
application = PrioritisedApplication(get_wsgi_application(), threads=4)
