"""The WSGI application, for gunicorn and the embedded server."""

import os

from django.core.wsgi import get_wsgi_application

import afc.celery  # noqa: F401  (web processes publish through this app)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "afc.settings")
application = get_wsgi_application()
