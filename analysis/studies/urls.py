from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from analysis.studies import api as endpoints
from analysis.studies import views
from analysis.studies.survey.api import SurveyViewSet
from analysis.studies.survey.views import study_survey, survey_download

pages = [
    path("airports/<slug:code>/study/", views.start_airport_study, name="airport-study"),
    path("studies/<int:pk>/", views.study_page, name="study"),
    path("studies/<int:pk>/findings/<int:rank>/", views.finding_page, name="finding"),
    path("studies/<int:pk>/survey/", study_survey, name="study-survey"),
    path("studies/<int:pk>/survey/products.csv", survey_download, name="study-survey-csv"),
]

_FINDINGS = r"studies/(?P<study_id>[0-9]{1,18})/findings"
router = SimpleRouter()
router.register("studies", endpoints.StudyViewSet, "study")
router.register(_FINDINGS, endpoints.FindingViewSet, "finding")
survey_router = SimpleRouter()  # a router takes each basename once
survey_router.register("studies", SurveyViewSet, "study")
api = [
    *router.urls,
    *survey_router.urls,
    re_path(
        rf"^{_FINDINGS}\.(?P<kind>csv|xlsx)$",
        endpoints.FindingsFileViewSet.as_view({"get": "list"}),
        name="finding-export",
    ),
]
