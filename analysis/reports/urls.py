from django.urls import path
from rest_framework.routers import SimpleRouter

from analysis.reports import views
from analysis.reports.api import ProposalLabelsViewSet, ReportViewSet, StationLabelsViewSet

pages = [
    path("studies/<int:pk>/report.pdf", views.report, name="study-report"),
    path("proposals/<int:pk>/labels/", views.labels_of_proposal, name="proposal-labels"),
    path("stations/<int:pk>/labels/", views.labels_of_station, name="station-labels"),
]
router = SimpleRouter()
router.register("proposals", ProposalLabelsViewSet, basename="proposal")
router.register("stations", StationLabelsViewSet, basename="station")
api = [*router.urls, path("studies/<int:pk>/report.pdf", ReportViewSet.as_view({"get": "report"}), name="study-report")]
