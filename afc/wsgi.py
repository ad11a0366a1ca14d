"""The WSGI application, for gunicorn and the embedded server."""

import logging
import os

from django.core.wsgi import get_wsgi_application

import afc.celery  # noqa: F401  (web processes publish through this app)
from afc.background.warming import warm_up
from afc.environment import notices

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "afc.settings")
application = get_wsgi_application()
warm_up()
for notice in notices():
    logging.getLogger("afc").warning("%s", notice)
