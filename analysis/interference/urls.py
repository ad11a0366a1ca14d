from django.urls import path
from rest_framework.routers import SimpleRouter

from analysis.interference import views
from analysis.interference.api import InterferenceReportViewSet, UnknownTransmitterViewSet

pages = [
    path("interference/", views.report_list, name="interference-list"),
    path("interference/new/", views.new_report, name="interference-new"),
    path("interference/unknown-transmitter/", views.unknown_transmitter, name="unknown-transmitter"),
    path("interference/<int:pk>/", views.report_page, name="interference"),
]
router = SimpleRouter()
router.register("interference-reports", InterferenceReportViewSet, basename="interference-report")
api = [
    *router.urls,
    path("unknown-transmitters/", UnknownTransmitterViewSet.as_view({"get": "find"}), name="unknown-transmitters"),
]
