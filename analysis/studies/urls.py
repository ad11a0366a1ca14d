from django.urls import URLPattern, URLResolver, path, re_path
from rest_framework.routers import SimpleRouter

from analysis.studies import api as endpoints
from analysis.studies import views as study_pages

pages: list[URLPattern | URLResolver] = [
    path("airports/<slug:code>/study/", study_pages.start_airport_study, name="airport-study"),
    path("studies/<int:pk>/", study_pages.study_page, name="study"),
    path("studies/<int:pk>/findings/<int:rank>/", study_pages.finding_page, name="finding"),
]

_FINDINGS = r"studies/(?P<study_id>[0-9]{1,18})/findings"
router = SimpleRouter()
router.register("studies", endpoints.StudyViewSet, "study")
router.register(_FINDINGS, endpoints.FindingViewSet, "finding")
api: list[URLPattern | URLResolver] = [
    *router.urls,
    re_path(
        rf"^{_FINDINGS}\.(?P<kind>csv|xlsx)$",
        endpoints.FindingsFileViewSet.as_view({"get": "list"}),
        name="finding-export",
    ),
]
