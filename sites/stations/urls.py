from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.stations.api.antennas import AntennaViewSet, PairViewSet
from sites.stations.api.radio_models import RadioModelViewSet
from sites.stations.api.stations import NamedStationViewSet, StationViewSet
from sites.stations.api.sync import SyncViewSet
from sites.stations.views import antennas, radio_models, unusual
from sites.stations.views.stations import station, station_decommission, station_edit, station_list, station_new

router = SimpleRouter()
router.register("stations", StationViewSet, "station")
router.register("antennas", AntennaViewSet, "antenna")
router.register("pairs", PairViewSet, "pair")
router.register("radio-models", RadioModelViewSet, "radio-model")
by_name = NamedStationViewSet.as_view({"get": "retrieve", "put": "update", "patch": "partial_update"})

pages: list[URLPattern | URLResolver] = [
    path("stations/", station_list, name="station-list"),
    path("stations/<int:pk>/", station, name="station"),
    path("stations/<int:pk>/edit/", station_edit, name="station-edit"),
    path("stations/<int:pk>/decommission/", station_decommission, name="station-decommission"),
    path("airports/<str:code>/stations/new/", station_new, name="station-new"),
    path("equipment/models/", radio_models.radio_models, name="radio-models"),
    path("airports/<str:code>/unusual/", unusual.unusual_values, name="unusual-values"),
    path("airports/<str:code>/antennas/", antennas.antenna_list, name="antenna-list"),
    path("antennas/<int:pk>/", antennas.antenna, name="antenna"),
    path("antennas/<int:pk>/edit/", antennas.antenna_edit, name="antenna-edit"),
    path("antennas/<int:pk>/remove/", antennas.antenna_remove, name="antenna-remove"),
    path("airports/<str:code>/pairs/", antennas.pair_list, name="airport-pairs"),
    path("airports/<str:code>/pairs/new/", antennas.pair_new, name="pair-new"),
    path("pairs/<int:pk>/edit/", antennas.pair_edit, name="pair-edit"),
]
api: list[URLPattern | URLResolver] = [
    path("stations/sync/", SyncViewSet.as_view({"post": "sync"}), name="station-sync"),
    *router.urls,
    path("airports/<str:code>/stations/<path:name>/", by_name, name="station-by-name"),
]
