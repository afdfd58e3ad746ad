import os

from django.core.wsgi import get_wsgi_application

from testbank.runtime.turns import TakingTurns

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "testbank.settings")
application = TakingTurns(get_wsgi_application(), threads=4)
