from django.urls import path, re_path

from analysis.dashboards import api as endpoints
from analysis.dashboards import views
from analysis.dashboards.accepting import accept_page
from analysis.dashboards.placing import placing_page

_ID = "[0-9]{1,18}"

pages = [
    path("", views.home, name="home"),
    path("search/", views.search_page, name="search"),
    path("airports/<slug:code>/", views.airport_dashboard, name="airport-dashboard"),
    path("airports/<slug:code>/placing/", placing_page, name="placing"),
    path("stations/<int:pk>/findings/", views.station_findings, name="station-findings"),
    path("studies/<int:pk>/findings/", views.study_findings, name="study-findings"),
    path("studies/<int:pk>/accept/", accept_page, name="study-accept"),
    path("studies/<int:pk>/findings/picked/", views.picked, name="study-picked"),
    re_path(rf"^studies/(?P<pk>{_ID})/findings\.(?P<kind>csv|xlsx)$", views.export, name="study-export"),
]
api = [
    path("search/", endpoints.SearchViewSet.as_view({"get": "retrieve"}), name="search"),
    path("airports/<slug:code>/dashboard/", endpoints.DashboardViewSet.as_view({"get": "retrieve"}), name="dashboard"),
    re_path(
        rf"^studies/(?P<pk>{_ID})/isolation/$",
        endpoints.IsolationViewSet.as_view({"get": "retrieve"}),
        name="study-isolation",
    ),
    re_path(
        rf"^stations/(?P<station_id>{_ID})/findings/$",
        endpoints.StationFindingViewSet.as_view({"get": "list"}),
        name="station-findings",
    ),
]
