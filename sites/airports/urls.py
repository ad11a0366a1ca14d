from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.airports.api import AirportViewSet
from sites.airports.views import airport_criteria, airport_edit, airport_list, airport_new

router = SimpleRouter()
router.register("airports", AirportViewSet, "airport")

pages: list[URLPattern | URLResolver] = [
    path("airports/", airport_list, name="airport-list"),
    path("airports/new/", airport_new, name="airport-new"),
    path("airports/<str:code>/edit/", airport_edit, name="airport-edit"),
    path("airports/<str:code>/criteria/", airport_criteria, name="airport-criteria"),
]
api: list[URLPattern | URLResolver] = router.urls
