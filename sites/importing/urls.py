from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.importing.api import ImportViewSet
from sites.importing.listings.api import ListingViewSet
from sites.importing.listings.views import listings
from sites.importing.views import act, new, preview, report
from sites.importing.worklists.api import LeftOutRowViewSet, UnplacedMarkViewSet
from sites.importing.worklists.views import left_out_row, left_out_rows, unlocated

router = SimpleRouter()
router.register("imports", ImportViewSet, "import")
router.register("listings", ListingViewSet, "listing")
router.register("left-out-rows", LeftOutRowViewSet, "left-out-row")
router.register("unplaced-marks", UnplacedMarkViewSet, "unplaced-mark")

pages: list[URLPattern | URLResolver] = [
    path("imports/new/", new, name="import-new"),
    path("imports/<int:pk>/", preview, name="import"),
    path("imports/<int:pk>/report.csv", report, name="import-report"),
    *(
        path(f"imports/<int:pk>/{action}/", act, {"action": action}, name=f"import-{action}")
        for action in ("answer", "restart", "apply", "discard")
    ),
    path("airports/<slug:code>/unlocated/", unlocated, name="unlocated"),
    path("airports/<slug:code>/listings/", listings, name="listings"),
    path("airports/<slug:code>/left-out/", left_out_rows, name="left-out-rows"),
    path("left-out/<int:pk>/", left_out_row, name="left-out-row"),
]
api: list[URLPattern | URLResolver] = router.urls
