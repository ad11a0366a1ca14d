from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.audit.api import EventViewSet
from sites.audit.views import audit_log

router = SimpleRouter()
router.register("events", EventViewSet, "event")

pages: list[URLPattern | URLResolver] = [path("record/", audit_log, name="record")]
api: list[URLPattern | URLResolver] = router.urls
