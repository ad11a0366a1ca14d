from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.record.api import EventViewSet
from sites.record.pages import record

router = SimpleRouter()
router.register("events", EventViewSet, "event")

pages: list[URLPattern | URLResolver] = [path("record/", record, name="record")]
api: list[URLPattern | URLResolver] = router.urls
