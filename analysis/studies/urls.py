from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from analysis.studies import api as endpoints
from analysis.studies import views

pages = [
    path("airports/<slug:code>/study/", views.start_airport_study, name="airport-study"),
    path("studies/<int:pk>/", views.study_page, name="study"),
    path("studies/<int:pk>/findings/<int:rank>/", views.finding_page, name="finding"),
]

_FINDINGS = r"studies/(?P<study_id>[0-9]{1,18})/findings"
router = SimpleRouter()
router.register("studies", endpoints.StudyViewSet, "study")
router.register(_FINDINGS, endpoints.FindingViewSet, "finding")
api = [
    *router.urls,
    re_path(
        rf"^{_FINDINGS}\.(?P<kind>csv|xlsx)$",
        endpoints.FindingsFileViewSet.as_view({"get": "list"}),
        name="finding-export",
    ),
]
