from django.urls import path
from rest_framework.routers import SimpleRouter

from analysis.studies.survey import views
from analysis.studies.survey.api import SurveyViewSet

pages = [
    path("studies/<int:pk>/survey/", views.study_survey, name="study-survey"),
    path("studies/<int:pk>/survey/products.csv", views.survey_download, name="study-survey-csv"),
]
router = SimpleRouter()
router.register("studies", SurveyViewSet, basename="study")
api = router.urls
