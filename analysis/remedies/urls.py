from django.urls import path
from rest_framework.routers import SimpleRouter

from analysis.remedies import views
from analysis.remedies.api import RemedySearchViewSet, StudyRemediesViewSet

pages = [
    path("studies/<int:pk>/remedies/", views.study_remedies, name="study-remedies"),
    path("studies/<int:pk>/remedies/part/", views.remedies_part, name="study-remedies-part"),
    path("studies/<int:pk>/findings/<int:rank>/remedies/", views.remedies_part, name="finding-remedies-part"),
    path("remedy-searches/<int:pk>/plans/<int:number>/", views.take_up_plan, name="take-up-plan"),
]
router = SimpleRouter()
router.register("studies", StudyRemediesViewSet, basename="study")
router.register("remedy-searches", RemedySearchViewSet, basename="remedy-search")
api = router.urls
