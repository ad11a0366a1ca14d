from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.audit.api import EventViewSet
from sites.audit.views import audit_log
from sites.audit.webhooks.api import WebhookViewSet
from sites.audit.webhooks.views import webhook_list, webhook_page

router = SimpleRouter()
router.register("events", EventViewSet, "event")
router.register("webhooks", WebhookViewSet, "webhook")

pages: list[URLPattern | URLResolver] = [
    path("record/", audit_log, name="record"),
    path("webhooks/", webhook_list, name="webhook-list"),
    path("webhooks/<int:pk>/", webhook_page, name="webhook"),
]
api: list[URLPattern | URLResolver] = router.urls
