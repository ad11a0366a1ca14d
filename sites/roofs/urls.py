from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.roofs.api import GateViewSet, MapImportViewSet, RoofViewSet
from sites.roofs.models import Gate, Roof
from sites.roofs.views.features import feature_edit, feature_new, roofs_and_gates
from sites.roofs.views.imports import map_preview, map_upload

router = SimpleRouter()
router.register("roofs", RoofViewSet, "roof")
router.register("gates", GateViewSet, "gate")
router.register("imports/maps", MapImportViewSet, "map-import")

pages: list[URLPattern | URLResolver] = [
    path("airports/<str:code>/roofs/", roofs_and_gates, name="roofs"),
    path("airports/<str:code>/roofs/new/", feature_new, {"noun": "roof"}, name="roof-new"),
    path("airports/<str:code>/gates/new/", feature_new, {"noun": "gate"}, name="gate-new"),
    path("roofs/<int:pk>/edit/", feature_edit, {"model": Roof}, name="roof-edit"),
    path("gates/<int:pk>/edit/", feature_edit, {"model": Gate}, name="gate-edit"),
    # Only paths under imports/ may carry a large body.
    path("imports/maps/<str:code>/new/", map_upload, name="map-import-new"),
    path("imports/maps/<int:pk>/", map_preview, name="map-import"),
]
api: list[URLPattern | URLResolver] = router.urls
