"""Each subject lists its own `pages` and `api` routes."""

from importlib import import_module

from django.contrib import admin
from django.urls import include, path

from afc.web import health, metrics

SUBJECTS = [
    *(f"sites.{name}" for name in ("accounts", "airports", "licensees", "equipment", "stations", "audit")),
    *(f"sites.{name}" for name in ("roofs", "roofs.maps", "importing", "exporting", "base.api")),
    *(f"analysis.{name}" for name in ("dashboards", "proposals", "studies", "reports", "channels")),
    *(f"analysis.{name}" for name in ("remedies", "planning", "interference", "baseline", "attachments", "upkeep")),
]
routes = [import_module(f"{subject}.urls") for subject in SUBJECTS]

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("readyz", health.readyz, name="readyz"),
    path("metrics", metrics.metrics, name="metrics"),
    path("api/v1/", include(([route for subject in routes for route in subject.api], "api"))),
    *(route for subject in routes for route in subject.pages),
    path("admin/", admin.site.urls),
]

handler400 = "afc.web.errors.bad_request"
handler403 = "afc.web.errors.forbidden"
handler404 = "afc.web.errors.not_found"
handler500 = "afc.web.errors.server_error"
