from django.urls import URLPattern, URLResolver, path, re_path

from analysis.dashboards import api as endpoints
from analysis.dashboards import home, search, station
from analysis.dashboards import views as dashboards

_ID = "[0-9]{1,18}"

pages: list[URLPattern | URLResolver] = [
    path("", home.home, name="home"),
    path("search/", search.search_page, name="search"),
    path("airports/<slug:code>/", dashboards.airport_dashboard, name="airport-dashboard"),
    path("stations/<int:pk>/findings/", station.station_findings, name="station-findings"),
    path("studies/<int:pk>/findings/", dashboards.study_findings, name="study-findings"),
    path("studies/<int:pk>/findings/picked/", dashboards.picked, name="study-picked"),
    re_path(rf"^studies/(?P<pk>{_ID})/findings\.(?P<kind>csv|xlsx)$", dashboards.export, name="study-export"),
]
api: list[URLPattern | URLResolver] = [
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
