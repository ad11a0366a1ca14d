"""The Celery app: `celery -A afc.celery worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "afc.settings")

app = Celery("afc", include=["sites.jobs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # the current app is per thread, and web threads publish too
