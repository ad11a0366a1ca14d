from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.importing import views
from sites.importing.api import ImportViewSet

router = SimpleRouter()
router.register("imports", ImportViewSet, "import")

pages: list[URLPattern | URLResolver] = [
    path("imports/new/", views.new, name="import-new"),
    path("imports/<int:pk>/", views.preview, name="import"),
    path("imports/<int:pk>/report.csv", views.report, name="import-report"),
    *(
        path(f"imports/<int:pk>/{action}/", views.act, {"action": action}, name=f"import-{action}")
        for action in ("answer", "restart", "apply", "discard")
    ),
    path("airports/<slug:code>/unlocated/", views.unlocated, name="unlocated"),
]
api: list[URLPattern | URLResolver] = router.urls
