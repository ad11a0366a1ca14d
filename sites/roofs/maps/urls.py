from django.urls import URLPattern, URLResolver, path

from sites.roofs.maps import views

pages: list[URLPattern | URLResolver] = [
    path("positions/read/", views.position_read, name="position-read"),
    path("map-background/", views.map_background, name="map-background"),
    path("airports/<str:code>/roofs/draw/", views.map_drawing, name="map-drawing"),
    path("airports/<str:code>/picture/", views.picture_edit, name="map-picture"),
    path("airports/<str:code>/picture.webp", views.picture_file, name="map-picture-file"),
    # Only paths under imports/ may carry a large body.
    path("imports/pictures/<str:code>/", views.picture_upload, name="map-picture-upload"),
]
api: list[URLPattern | URLResolver] = []
