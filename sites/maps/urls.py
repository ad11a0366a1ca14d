from django.urls import URLPattern, URLResolver, path

from sites.maps import views

pages: list[URLPattern | URLResolver] = [
    path("positions/read/", views.position_read, name="position-read"),
    path("map-background/", views.map_background, name="map-background"),
]
api: list[URLPattern | URLResolver] = []
